"""Finding out whether this is a notebook, without importing IPython where it is not."""

import sys
from typing import Any


def notebook_shell() -> Any:
    """IPython's shell if it can show pictures, and None in a script or a terminal."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


def display(data: dict[str, Any], **options: Any) -> Any:
    """Show `data`, which has a form for each MIME type, under the cell that is running."""
    return sys.modules["IPython"].display.display(data, raw=True, **options)
