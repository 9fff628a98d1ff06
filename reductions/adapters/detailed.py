"""A reduction with the further details that the catalogue's reductions need."""

from collections.abc import Mapping
from typing import Any, ClassVar

from commgames.core.coins import Coins
from commgames.core.game import Game
from commgames.core.parameters import parameter
from commgames.core.reduction import GameReduction
from reductions.adapters.reduction import StreamReduction
from reductions.adapters.sketch import Sketch
from reductions.streams import Stream
from reductions.tasks.detailed import DetailedTask


def max_weight() -> Any:
    """The parameter of reductions with large weights. An algorithm that names it is given it."""
    return parameter(2**31 - 1, "no count is ever larger in size", low=1, high=2**53)


class DetailedReduction(StreamReduction):
    """It lists its parameters itself, in the task's terms: `n` is the algorithm's universe.

    Parameters at which it does not work raise InputError, and the audit leaves it out with that
    reason.
    """

    _lists_parameters = True

    origin: ClassVar[type[StreamReduction] | None] = None  # the user's class that it stands for
    via: ClassVar[tuple[type[GameReduction], ...]] = ()  # games before its own, outermost first
    may_give_up: ClassVar[bool] = False  # whether Bob's `stream` may be None
    loss_formula: ClassVar[str] = "δ"
    side_information: ClassVar[str] = ""
    needs: ClassVar[tuple[str, ...]] = ()  # optional methods that the algorithm must have
    adapter: ClassVar[Any] = None  # a subclass of `Adapter`, where the parties do more
    long_trials: ClassVar[bool] = False  # an audit then plays fewer of them by default
    # Whether its weights add up to about `max_weight`, with any sign. An audit leaves it out for a
    # class that loops over a weight, and takes it for no hint at the model of one that states none.
    heavy: ClassVar[bool] = False

    @classmethod
    def game_class(cls) -> type[Game]:
        assert cls._game_class
        return cls._game_class

    @classmethod
    def task_class(cls) -> type[DetailedTask]:
        assert cls._task_class
        assert issubclass(cls._task_class, DetailedTask)
        return cls._task_class

    @classmethod
    def strongest(cls, params: Mapping[str, Any]) -> Mapping[str, Any]:
        """The parameters that give the highest floor at these, however long a trial would be.

        `params` has all of the task's, and `delta`. Whatever else a user gave overrides the result.
        An audit takes only those of the result that belong to a distribution.
        """
        return {}

    @property
    def updates(self) -> int | None:
        """The most updates in a trial's stream. Each that gives a floor must say."""
        longest: int | None = self.task.longest if self.task.fixes_length else None
        return longest

    @property
    def game_own(self) -> dict[str, Any]:
        """Those of its parameters that are the game's, whatever the task has under their names."""
        return {}

    @property
    def side_bits(self) -> int:
        """The width of `side`."""
        return 0

    def check_playable(self) -> None:
        """Raise InputError if it is too large for trials, though it still gives a floor."""

    def failure(self, delta: float) -> float:
        """How often a query may fail here. It is delta unless the stream depends on the seed."""
        return delta

    def loss(self, delta: float) -> float:
        return self.queries * self.failure(delta)

    def side(self, x: Any, coins: Coins) -> int:
        """What Alice tells Bob besides the state."""
        return 0

    def stream(self, party: int, own: Any, coins: Coins, side: int) -> Stream | None:
        """Reductions with side information, or for more than two players, override this."""
        return self.bob(own, coins) if party else self.alice(own, coins)

    def conclude(self, y: Any, sketch: Sketch, coins: Coins, side: int) -> Any:
        """The same for `answer`."""
        return self.answer(y, sketch, coins)
