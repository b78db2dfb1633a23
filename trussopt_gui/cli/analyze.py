"""`trussopt analyze`"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object in place of tables.")] = False,
) -> None:
    """Solve a model as drawn, and check its limits."""
    from trussopt_gui.cli import output, tables
    from trussopt_gui.formats.model_file import load_model
    from trussopt_gui.formats.records import naming
    from trussopt_gui.study.analysis import analyze

    drawn = load_model(model)
    with naming(model):
        analysis = analyze(drawn)
    output.warn(*analysis.warnings)
    if as_json:
        output.say_json(analysis.to_dict())
    else:
        tables.show_analysis(analysis)
