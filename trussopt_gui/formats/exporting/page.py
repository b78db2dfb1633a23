"""A report as one HTML file, which runs no script and loads nothing."""

from trussopt_gui.formats.exporting.blocks import Figure, Report, Table
from trussopt_gui.formats.exporting.templating import filled


def html(report: Report) -> str:
    return filled("report.html.jinja", report=report, isinstance=isinstance, Table=Table, Figure=Figure)
