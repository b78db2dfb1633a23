"""The sample models that ship with the program."""

import json
from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).resolve().parent.parent


class Sample(NamedTuple):
    path: Path
    name: str
    description: str


def samples() -> list[Sample]:
    """In the order of their file names. They are inside the package once installed, and beside it in a checkout."""
    installed = _PACKAGE / "sample_models"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "sample_models"
    return [_sample(path) for path in sorted(folder.glob("*.truss.json"))]


def _sample(path: Path) -> Sample:
    try:
        data = json.loads(path.read_bytes())
        return Sample(path, str(data.get("name") or path.name), str(data.get("description", "")))
    except (OSError, ValueError, AttributeError):  # one damaged file must not keep the window from starting
        return Sample(path, path.name, "This file is damaged. Open it to see why.")
