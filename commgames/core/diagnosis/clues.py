"""A party for the replay of a lost trial. It leaves clues as notes, which no party can read."""

import contextlib
import io
from typing import Any, NamedTuple

from commgames.coding.compiled import Array
from commgames.core.channel import Channel, Coded
from commgames.core.diagnosis.overflow import Watch, callers_place, unwatched, watched
from commgames.core.diagnosis.unawaited import AwaitingParty
from commgames.core.engine import Arrived, Sends, read_only
from commgames.core.errors import blame
from commgames.core.loading import is_ours
from commgames.core.stacks import held_stacks

_MOST_PLACED = 50_000  # sends of one party whose line is looked up


class Clues(NamedTuple):
    """What one party has done so far. A place is such as " (first.py:12)", or empty."""

    party: str
    sent: list[tuple[int, str]]  # the width and the place of each send since its last clues
    read: list[int]  # how many bits it has read; a referee, of each message
    waits_at: str
    finished: bool
    returned_at: str
    returned_none: bool
    overflow: Watch
    unawaited: str


class _WatchedChannel(Channel):
    def __init__(self, *coins: Any) -> None:
        super().__init__(*coins)
        self.sent: list[tuple[int, str]] = []
        self.branches: list[_WatchedChannel] = []
        self.read = 0

    def send(self, value: int, *, bits: int, label: str | Coded = "") -> None:
        super().send(value, bits=bits, label=label)
        self.sent.append((int(bits), callers_place() if self._sends <= _MOST_PLACED else ""))

    async def receive(self, *, bits: int) -> int:
        value = await super().receive(bits=bits)
        self.read += int(bits)
        return value

    async def receive_array(self, count: int, *, bits: int = 1) -> Array:
        array: Array = watched(await super().receive_array(count, bits=bits))
        return array

    def _branch(self) -> Any:
        self.branches.append(super()._branch())
        return self.branches[-1]


class InspectedParty(AwaitingParty):
    _channel_class = _WatchedChannel
    _channel: _WatchedChannel

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._watch = Watch()
        self._frame: Any = None
        self._last_line = ""

    @staticmethod
    def _copy(value: Any) -> Any:
        return watched(read_only(value))

    def _begin(self) -> Any:
        resume = super()._begin()
        self._frame = resume.__self__.cr_frame  # it keeps its last line after it has returned
        return resume

    def _advance(self, arrived: Arrived) -> tuple[Sends, int | None]:
        try:
            return super()._advance(arrived)
        finally:
            if self._frame and not is_ours(self._frame.f_globals.get("__name__", "")):
                self._last_line = blame([(self._frame.f_code.co_filename, self._frame.f_lineno)])
            # A frame that has ended would keep its variables alive.
            self._frame = next(self._waiting_frames(), None)

    def step(self, arrived: Arrived) -> tuple[Sends, int | None]:
        finished, muted = False, io.StringIO()  # it has printed all this before
        try:
            with (
                contextlib.redirect_stdout(muted),
                contextlib.redirect_stderr(muted),
                held_stacks(),
                self._watch.watching(),
            ):
                sent, lacking = super().step(arrived)
            finished, self.answer = lacking is None, unwatched(self.answer)
            return sent, lacking
        finally:
            self.notes.append(self._clues(finished))

    def _clues(self, finished: bool) -> Clues:
        channel = self._channel
        sent, channel.sent = channel.sent, []
        return Clues(
            party=self._role[1],
            sent=sent,
            read=[end.read for end in channel.branches or [channel]],
            waits_at=self._waits_at(),
            finished=finished,
            returned_at=self._last_line,
            returned_none=self.answer is None,
            overflow=self._watch,
            unawaited="".join(call.words for call in self.unawaited),
        )
