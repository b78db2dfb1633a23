"""`trussopt export`"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A model or a result.")],
    out: Annotated[Path, Option("-o", "--output", metavar="OUT", help="Its extension names the format.")],
    design: Annotated[str | None, Option(metavar="N|lightest|knee", help="Which design of a result.")] = None,
) -> None:
    """Write a report, tables, a drawing or an OpenSees script."""
    from trussopt_gui.formats.exporting import export
    from trussopt_gui.formats.result_file import load_any

    export(load_any(file), out, design)
