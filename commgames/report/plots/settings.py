"""Keeping a user's matplotlib settings and our figures out of each other's way."""

import contextlib
import importlib
import importlib.util
import logging
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Names and labels are not TeX, and `literal` escapes them for matplotlib's own parser.
_PLAIN_TEXT: Any = {"text.usetex": False, "text.parse_math": True}


@contextlib.contextmanager
def default_settings(changes: Any = ()) -> Iterator[None]:
    """matplotlib as it is installed, with `changes`. Afterwards the user's settings are back."""
    _import_matplotlib()
    from matplotlib import rc_context, rcParamsDefault

    defaults: Any = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"}
    with rc_context(defaults | dict(changes)):
        yield


@contextlib.contextmanager
def settings_for(ax: "Axes | None") -> Iterator[None]:
    """A figure of ours has the defaults. The user's own axes keep the user's style."""
    if ax is None:
        with default_settings():
            yield
        return
    from matplotlib import rc_context

    with rc_context(_PLAIN_TEXT):
        yield
    for text in (ax.title, ax.xaxis.label, ax.yaxis.label):  # these were made with the axes
        text.set(usetex=False, parse_math=True)


def _import_matplotlib() -> None:
    """The import itself raises if MPLBACKEND is unknown or a matplotlibrc cannot be read."""
    if "matplotlib" in sys.modules:
        return
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        importlib.import_module("matplotlib")
    except ImportError:
        raise
    except Exception as error:
        _import_without_settings()
        logging.getLogger(__name__).warning("Your matplotlibrc is ignored: %s", error)
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:  # as the import would have done, for the user's own figures
        with contextlib.suppress(ValueError):
            sys.modules["matplotlib"].rcParams["backend"] = backend


def _import_without_settings() -> None:
    """The working directory is searched first, so this imports from beside matplotlib's own."""
    for name in [name for name in sys.modules if name.startswith("matplotlib.")]:
        del sys.modules[name]  # they hold on to the half-made package
    spec = importlib.util.find_spec("matplotlib")
    assert spec
    assert spec.origin
    with contextlib.chdir(Path(spec.origin).with_name("mpl-data")):
        importlib.import_module("matplotlib")
