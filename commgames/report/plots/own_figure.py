"""A figure that pyplot does not know, and that a notebook shows all the same.

This imports matplotlib, so it is itself imported only when something is drawn.
"""

from matplotlib.figure import Figure

from commgames.report.notebook import display, notebook_shell
from commgames.report.plots.style import as_png


class OwnFigure(Figure):
    _shown = False

    def _ipython_display_(self) -> None:
        self._shown = True
        data, size = as_png(self)
        display({"image/png": data, "text/plain": repr(self)}, metadata={"image/png": size})

    def show_after_cell(self) -> None:
        """By then the user has finished changing it, and may have shown it already."""
        if not (shell := notebook_shell()):
            return

        def show() -> None:
            shell.events.unregister("post_execute", show)
            if not self._shown:
                self._ipython_display_()

        shell.events.register("post_execute", show)
