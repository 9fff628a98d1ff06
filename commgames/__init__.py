"""Communication games with counted bits, checked against lower bounds.

The names here, and those in `__all__` of `commgames.games`, `reductions` and
`reductions.algorithms`, are the public interface. docs/reference.md describes them.
"""

from commgames.commands.catalogue import list_entries, show
from commgames.commands.demo import demo
from commgames.commands.floor import floor
from commgames.commands.run import run
from commgames.commands.solve import solve
from commgames.commands.sweep import load_results, sweep
from commgames.commands.trace import trace
from commgames.core.bits import Bits
from commgames.core.bounds import Floor, Shape
from commgames.core.channel import Channel
from commgames.core.coins import Coins
from commgames.core.errors import InputError
from commgames.core.game import Game, distribution
from commgames.core.parameters import parameter
from commgames.core.protocol import Protocol
from commgames.core.reduction import GameReduction
from commgames.core.simultaneous import SimultaneousProtocol
from commgames.measure.rows import Row
from commgames.report.documents.write_report import write_report
from commgames.report.plots.curves import plot
from commgames.report.plots.trace_diagram import plot_trace

__all__ = [
    "Bits",
    "Channel",
    "Coins",
    "Floor",
    "Game",
    "GameReduction",
    "InputError",
    "Protocol",
    "Row",
    "Shape",
    "SimultaneousProtocol",
    "demo",
    "distribution",
    "floor",
    "list_entries",
    "load_results",
    "parameter",
    "plot",
    "plot_trace",
    "run",
    "show",
    "solve",
    "sweep",
    "trace",
    "write_report",
]
