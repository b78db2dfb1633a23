"""`trussopt [FILE]`"""

from pathlib import Path
from typing import Annotated

import typer

from trussopt_gui.model.errors import InputError, TrussError


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A model, a result or a file to import.")
    ] = None,
) -> None:
    """Open the window. The word `open` can be left out."""
    from trussopt_gui import system

    if file is not None and not file.is_file():
        raise InputError(f"{file}: there is no such file. Check the name, or see `trussopt --help` for the commands.")
    if not system.has_display():
        raise TrussError(
            "There is no display to open the window on. Start it from a desktop, or through `ssh -X`. "
            "`trussopt analyze` and `trussopt optimize` need no display."
        )
    if missing := system.missing_packages():
        raise TrussError(f"The window needs system packages that are missing. {system.install_advice(missing)}")
    try:
        from trussopt_gui.ui.app import main
    except ImportError as error:
        raise TrussError(f"The window cannot start: {error}. Install what is missing, or reinstall trussopt.") from None
    raise typer.Exit(main(file))
