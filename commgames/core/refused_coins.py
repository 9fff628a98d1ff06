"""Holding a protocol to its statement that it uses only private coins, or none.

The coins that it has given up are replaced by ones that cannot be drawn from. A draw leaves a note
for the engine before it raises, so catching the exception hides nothing.
"""

import itertools
import re
import sys
import traceback
from typing import NoReturn, Self

from commgames.core.channel import Channel
from commgames.core.coins import Coins, Label
from commgames.core.errors import blame

PUBLIC, PRIVATE, NONE = STATEMENTS = ("public", "private", "none")


class Breach(BaseException):
    """A draw from refused coins. It is no Exception, so that `except Exception` lets it pass."""


class _RefusedCoins(Coins):
    __slots__ = ("_attribute", "_notes", "_statement")

    def __init__(self, attribute: str, statement: str, notes: list[object]) -> None:
        self._attribute, self._statement, self._notes = attribute, statement, notes

    def fork(self, label: Label) -> Self:
        """A fork draws nothing yet."""
        return self

    def _draw(self, purpose: bytes, label: Label, size: int, data: bytes = b"") -> NoReturn:
        inside = itertools.takewhile(
            lambda entry: entry[0].f_globals.get("__name__") != "commgames.core.engine",
            traceback.walk_stack(sys._getframe()),
        )
        place = blame(reversed([(frame.f_code.co_filename, line) for frame, line in inside]))
        words = (
            f"drew from `channel.{self._attribute}`{place}, "
            f'but the protocol states `coins = "{self._statement}"`'
        )
        self._notes.append(Breach(words))
        raise Breach(words)


def is_breach(fault: str) -> bool:
    return re.match(r"[\w ]+ drew from `channel\.", fault) is not None


def refuse_coins(channel: Channel, statement: str) -> None:
    """From now on, the channel has only the coins that the statement allows."""
    if statement != PUBLIC:
        channel.coins = _RefusedCoins("coins", statement, channel._notes)
    if statement == NONE:
        channel.private_coins = _RefusedCoins("private_coins", statement, channel._notes)
