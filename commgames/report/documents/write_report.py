"""Saving a study as a page, a table or a folder of plots."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from commgames.core.errors import InputError
from commgames.report.documents.html_page import as_page
from commgames.report.output_file import Output
from commgames.report.plots.curves import draw
from commgames.report.plots.grouping import Chart, find_charts
from commgames.report.plots.style import PLOT_FORMATS, check_plot_format, render
from commgames.report.study import Study
from commgames.sweeps.results.result_file import File

_TABLES = {"csv": "csv", "md": "markdown", "tex": "latex"}
ENDINGS = ("html", "htm", *_TABLES)


def write_report(
    study: Study,
    out: File | None = None,
    *,
    plots: File | None = None,
    plot_formats: str | Sequence[str] = "svg",
) -> list[Path]:
    """Write the page or the table that `out`'s ending names, and every plot into `plots`.

    Returns the files written. All are checked before the first is.
    """
    if not isinstance(study, Study):
        raise InputError("a report takes what `sweep` or `load_results` returns")
    asked = [plot_formats] if isinstance(plot_formats, str) else plot_formats
    formats = list(dict.fromkeys(map(check_plot_format, asked)))
    main = None if out is None else Output(out, ENDINGS)
    charts = [] if plots is None else list(find_charts(study, study.accounts))
    files = [
        [Output(Path(plots or "", f"{name}.{format}"), PLOT_FORMATS) for format in formats]
        for name in file_names(charts)
    ]
    if main:
        table = _TABLES.get(main.ending)
        text = study.to_table(table) if table else as_page(study)
        main.write(f"{text}\n".encode(errors="backslashreplace"))
    for chart, own in zip(charts, files, strict=True):
        for file in own:  # drawn afresh, since a layout depends a little on the one before it
            file.write(render(draw(chart), file.ending))
    return [Path(file.name) for file in filter(None, [main, *(f for own in files for f in own)])]


def file_names(charts: Sequence[Chart]) -> list[str]:
    """Names that are safe on any system. Those that would clash end in a hash of their lines."""

    def slug(text: str) -> str:
        return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:80]

    names = [f"{slug(chart.title) or 'game'}-{slug(chart.subject)}" for chart in charts]
    ids = [" ".join(sorted(line.rows[0].id for line in chart.lines)) for chart in charts]
    return [
        name + f"-{hashlib.sha256(own.encode()).hexdigest()[:8]}" * (names.count(name) > 1)
        for name, own in zip(names, ids, strict=True)
    ]
