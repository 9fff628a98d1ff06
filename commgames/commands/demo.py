"""A tour that fits one screen. Other packages add rows as entry points in `commgames.demo`."""

from commgames.catalogue.registry import extensions
from commgames.commands.run import measure
from commgames.measure.planning import Plan, plan
from commgames.measure.rows import Row
from commgames.measure.setup import Options
from commgames.measure.statistics import ALPHA
from commgames.measure.verdicts import CONSISTENT
from commgames.report.text.formats import as_table
from commgames.report.text.results import Results, figures
from commgames.report.text.tables import wrap

_TRIALS = 200
_GAMES: list[tuple[str, str, str, dict[str, float]]] = [
    ("augmented-indexing", "uniform", "covering-code", {}),
    # This error is one that few trials can see.
    ("sparse-indexing", "balanced", "random-supersets", {"delta": 0.125}),
    ("universal-relation", "log-uniform", "sampled-syndromes", {}),
    ("find-common-element", "uniform", "bch-syndrome", {}),
    ("greater-than", "log-uniform-gap", "tree-walk", {}),
]


class Tour(Results[Row]):
    def __str__(self) -> str:
        cells = [
            {
                "verdict": row.verdict,
                "game": row.game,
                "protocol": getattr(row, "algorithm", row.protocol),
            }
            | {name: text for name, text in figures(row).items() if name != "rounds"}
            for row in self
        ]
        lines = [as_table(cells, "simple", self.text_columns), ""]
        odd = (row for row in self if row.verdict != CONSISTENT)
        lines += [wrap(f"{row.protocol}: {row.reason}") for row in odd]
        legend = (
            "bits: the most that were sent in a trial. floor: the fewest that any protocol can "
            "send at the claimed error, or at a lower one that the trials show. error: the rate "
            f"in {self[0].trials if self else 0:,} trials on random inputs, which can exceed the "
            "claim by chance. The last two rows are streaming algorithms, whose state is the "
            "message."
        )
        next_steps = (
            "Next: `commgames list`, `commgames run GAME`, `commgames audit FILE.py:CLASS`."
        )
        return "\n".join([*lines, wrap(legend), "", next_steps])


def demo(*, trials: int = _TRIALS, seed: int = 0, progress: bool = True) -> Tour:
    """One published protocol for each of the five games, and two audits."""
    options = Options(trials=trials, seed=seed)
    setups = [
        plan(game, protocol, distribution=inputs, via=(), params=params, instances=None).setups[0]
        for game, inputs, protocol, params in _GAMES
    ]
    extras = [row for rows in extensions("demo") for row in rows]
    alpha = ALPHA / (len(setups) + len(extras))
    tour = Tour(measure(Plan(setups), options, alpha * len(setups), progress))
    for extra in extras:
        results = extra(options, alpha, progress)
        tour += results
        tour.left_out |= results.left_out
    return tour
