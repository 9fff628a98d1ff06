"""A progress bar on stderr or in a notebook, which appears only when work takes long."""

import contextlib
import html
import random
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any, Self

from commgames.report.notebook import display, notebook_shell

_PATIENCE = 1.0
_FIRST_LINE, _BETWEEN_LINES = 5.0, 15.0  # seconds


class ProgressBar:
    """Where stderr is no terminal it shows nothing or, with `lines`, a line now and then."""

    def __init__(self, total: int, enabled: bool = True, lines: bool = False) -> None:
        self.label, self._lines, self._start = "", lines, time.monotonic()
        self._lock = threading.Lock()
        self.total, self._done = total, 0
        self._next_update = time.monotonic() + _PATIENCE if enabled else float("inf")
        self._bar: Any = None
        self._output: Any = None  # in a notebook

    def advance(self, steps: int) -> None:
        self._done += steps
        if time.monotonic() > self._next_update:
            with self._lock:
                # rich draws from `random`, which `--exhaustive` would blame on the protocol.
                state = random.getstate()
                if notebook_shell():
                    self._draw_in_notebook()
                else:
                    self._draw()
                random.setstate(state)

    def advance_on(self, label: str, steps: int) -> None:
        self.label = label
        self.advance(steps)

    @property
    def _share(self) -> float:
        return min(1, self._done / max(1, self.total))

    def _print_line(self) -> None:
        seconds, share = time.monotonic() - self._start, self._share
        if not self._lines or seconds < _FIRST_LINE:
            self._next_update = self._start + _FIRST_LINE if self._lines else float("inf")
        elif time.monotonic() > self._next_update:
            print(
                f"{share:.0%} done after {seconds:.0f} s: {self.label}", file=sys.stderr, flush=True
            )
            self._next_update = time.monotonic() + _BETWEEN_LINES

    def _draw_in_notebook(self) -> None:
        """The browser's own bar, which needs no widgets."""
        words = f"{self._share:.0%} {self.label}"
        bar = f'<progress value="{self._share:.3f}"></progress> {html.escape(words)}'
        data = {"text/html": bar, "text/plain": words}
        if self._output is None:
            self._output = display(data, display_id=True)
        else:
            self._output.update(data, raw=True)
        self._next_update = time.monotonic() + 0.25

    def _draw(self) -> None:
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        if self._bar is None:
            console = Console(stderr=True, force_jupyter=False)
            if not console.is_terminal:
                self._print_line()
                return
            self._bar = Progress(console=console, transient=True, auto_refresh=False)
            self._task = self._bar.add_task("", total=self.total)
            self._bar.start()
        label = escape(self.label)
        self._bar.update(
            self._task, total=self.total, completed=self._done, description=label, refresh=True
        )
        self._next_update = time.monotonic() + 0.1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.stop()
        if self._output is not None:
            self._output.update({"text/plain": ""}, raw=True)


@contextlib.contextmanager
def time_bar(label: str, seconds: float, enabled: bool) -> Iterator[None]:
    """For work that cannot say how far it is, but ends after `seconds` at the latest."""
    ended, start = threading.Event(), time.monotonic()

    def tick() -> None:
        shown = 0
        while not ended.wait(0.25):
            passed = int(1000 * min(1, (time.monotonic() - start) / seconds))
            bar.advance_on(label, passed - shown)
            shown = passed

    with ProgressBar(1000, enabled) as bar:
        (ticker := threading.Thread(target=tick, daemon=True)).start()
        try:
            yield
        finally:
            ended.set()
            ticker.join()
