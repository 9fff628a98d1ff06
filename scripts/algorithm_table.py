"""Measure the reference algorithms' sizes, and write them into docs/algorithms.md.

With names as arguments, it prints only their lines.
"""

import math
import sys
import time
from dataclasses import dataclass

import numpy as np
from pages import DOCS, rewrite
from tabulate import tabulate

import commgames
from commgames.core.errors import InputError
from reductions.adapters.direct import configure_alone
from reductions.algorithms import ALGORITHMS
from reductions.plugins.algorithm import Algorithm, examine
from reductions.plugins.instance import Instance, size
from reductions.streams import Stream
from reductions.tasks.exact import solver_for
from reductions.tasks.strings.text import TextTask

SHOWN, LARGEST = 12, 22  # log n
SECONDS = 1.5  # after a size that takes longer, the rest is extrapolated
HEADERS = ("algorithm", "class", "task", "parameters", "bits", "floor", "pays from n")


@dataclass(frozen=True)
class Sizes:
    state: int
    trivial: int
    params: dict[str, float]


def params_at(algorithm: Algorithm, n: int) -> dict[str, int]:
    return {"n": n} | ({"length": n + 1} if algorithm.task.name == "duplicate" else {})


def sizes(algorithm: Algorithm, n: int) -> Sizes:
    """After a skewed stream of about n updates, on top of one copy of every second item."""
    plugin, rng = configure_alone(algorithm, params_at(algorithm, n)), np.random.default_rng(0)
    task, instance = plugin.task, Instance(plugin, seed=0)
    if algorithm.task.name in ("duplicate", "membership"):
        stream = task.example(rng, task.full, skewed=False)
    else:
        stream = Stream.joined([Stream(np.arange(0, n, 2)), task.example(rng, n // 2 + 1, True)])
    state = size(instance.dump())  # one that halts early is largest at the start
    for done in range(plugin.passes):
        if done:
            instance.next_pass()
        for eighth in np.array_split(np.arange(len(stream)), 8):
            instance.update(stream[eighth])
            state = max(state, size(instance.dump()))
    exact = solver_for(type(task))(**task.params)
    exact.update_many(stream.items, stream.weights)
    one_bit = algorithm.task.name in ("duplicate", "membership", "odd-item")
    width = 1 if one_bit else int(exact.x.weights.max(initial=0)).bit_length()
    shown = {k: v for k, v in plugin.values.items() if k in {*algorithm.parameters, "passes"}}
    return Sizes(state, min(n * width, len(exact.dump())), shown)


def crossing(algorithm: Algorithm) -> str:
    """The power of two from which the state stays below the trivial solution's."""
    logs, states, trivials = [], [], []
    for log_n in range(6, LARGEST + 1):
        began = time.process_time()
        try:
            measured = sizes(algorithm, 2**log_n)
        except InputError:
            continue
        logs.append(log_n)
        states.append(measured.state)
        trivials.append(measured.trivial)
        clear, slow = 4 * measured.state < measured.trivial, time.process_time() - began > SECONDS
        if log_n >= SHOWN and (clear or slow):
            break
    above = [
        log for log, state, trivial in zip(logs, states, trivials, strict=True) if state >= trivial
    ]
    if logs[-1] not in above:
        return f"2^{max(above) + 1}" if above else f"≤ 2^{logs[0]}"
    slope, own = (np.polyfit(logs[-5:], np.log2(bits[-5:]), 1)[0] for bits in (trivials, states))
    if own > 0.9 * slope:
        return "never"
    # The state goes on as a power of log n, and the trivial solution as a power of n.
    power = max(0, np.polyfit(np.log2(logs[-5:]), np.log2(states[-5:]), 1)[0])
    for log_n in range(logs[-1] + 1, 63):
        if states[-1] * (log_n / logs[-1]) ** power < trivials[-1] * 2 ** (
            slope * (log_n - logs[-1])
        ):
            return f"about 2^{log_n}"
    return "never"


def floor(algorithm: Algorithm, n: int) -> float:
    """For any sketch with the same promise, streams and passes."""
    plugin = configure_alone(algorithm, params_at(algorithm, n))
    sizes = {name: value for name, value in plugin.task.params.items() if value is not None}
    params = {**sizes, "model": algorithm.model, "passes": plugin.passes}
    rows = commgames.floor(algorithm.task.name, error=plugin.claim or 0, params=params)
    return rows[0].floor_bits if rows else 0


def line(name: str) -> list[str]:
    algorithm = examine(name, ALGORITHMS[name])
    measured, least = sizes(algorithm, 2**SHOWN), floor(algorithm, 2**SHOWN)
    letters = {
        "epsilon": "ε",
        "delta": "δ",
        "phi": "φ",
        "p": "p",
        "s": "s",
        "k": "k",
        "passes": "passes",
    }
    at = " ".join(f"{letters[k]}={v:.3g}" for k, v in measured.params.items() if k in letters)
    return [
        f"`{name}`" + " †" * (getattr(algorithm.target, "evidence", "") == "calibrated"),
        f"`{ALGORITHMS[name].__name__}`",
        algorithm.task.name,
        at.replace("1e+03", "1000"),
        f"{measured.state:,}",
        f"{math.floor(least):,}" if least >= 1 else "-",
        crossing(algorithm),
    ]


def main(names: list[str]) -> None:
    on_vectors = [
        n for n, cls in ALGORITHMS.items() if not issubclass(examine(n, cls).task, TextTask)
    ]
    table = tabulate(map(line, names or on_vectors), HEADERS, "github", disable_numparse=True)
    print(table) if names else rewrite(DOCS / "algorithms.md", table)


if __name__ == "__main__":
    main(sys.argv[1:])
