"""The results of `run --exhaustive`, with a picture of each deterministic protocol."""

import contextlib
from collections.abc import Iterable, Mapping

from commgames.core.errors import InputError, unknown
from commgames.core.game import Game
from commgames.core.numbers import counted, show_params
from commgames.measure.rows import Row
from commgames.measure.transcripts import Transcripts
from commgames.report.plots.matrix_picture import Picture, check_drawable
from commgames.report.text.results import Results


class Exhausted(Results[Row]):
    def __init__(
        self,
        game: Game,
        played: Iterable[tuple[Row, Transcripts | None]],
        left_out: Mapping[str, str],
    ) -> None:
        self._game, self._played = game, list(played)
        super().__init__([row for row, _ in self._played], left_out)

    def picture(self, protocol: str | None = None) -> Picture:
        """The rectangles into which a protocol cuts the matrix. By default it is the first."""
        played = {row.protocol: (row, seen) for row, seen in reversed(self._played)}
        if (name := protocol or self[0].protocol) not in played:
            raise unknown("protocol", name, played)
        row, seen = played[name]
        if seen is None:
            raise InputError(
                f"there is no picture of {name}, since it cuts no fixed rectangles. {row.reason}"
            )
        table = seen.pairs.table
        check_drawable(row.game, table)
        subject = ", ".join(filter(None, [row.game, show_params(self._game.params)]))
        title = f"{subject}\n{name} cuts it into {counted(len(seen.texts), 'rectangle')}"
        title += f", and errs in the {counted(row.errors, 'marked cell')}" * bool(row.errors)
        wrong = seen.pairs.cells[seen.lost].tolist()
        return Picture(self._game, table, title, seen.as_matrix(), seen.texts, _wrong=wrong)

    def _repr_html_(self) -> str:
        page = super()._repr_html_()
        for row in self:
            with contextlib.suppress(InputError):  # it uses coins, or the matrix is too large
                page += self.picture(row.protocol).as_html()
        return page
