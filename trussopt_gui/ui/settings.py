"""Where the window keeps what it remembers. TRUSSOPT_HOME moves all of it to another folder."""

import os
from collections.abc import Sequence
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

RECENT_FILES = 8


def user_folder(name: str = "") -> Path:
    """The user's own folder for this program, or a folder inside it. It may not exist yet."""
    return Path(os.environ.get("TRUSSOPT_HOME") or platformdirs.user_state_dir("trussopt", appauthor=False)) / name


def settings() -> QSettings:
    return QSettings(str(user_folder() / "settings.ini"), QSettings.Format.IniFormat)


def choice(key: str, allowed: Sequence[str]) -> str:
    """A remembered choice, or else the first that is allowed."""
    stored = settings().value(key)
    return stored if isinstance(stored, str) and stored in allowed else allowed[0]


def recent_files() -> list[Path]:
    """The newest first."""
    stored = settings().value("recent") or []
    names = stored if isinstance(stored, list) else [stored]  # Qt reads a list of one as a string
    return [Path(name) for name in names if isinstance(name, str)]


def remember_file(path: Path, *, keep: bool = True) -> None:
    """Put a file first among the recent ones, or take it out."""
    path = path.absolute()
    others = [str(other) for other in recent_files() if other != path]
    settings().setValue("recent", ([str(path)] * keep + others)[:RECENT_FILES])
    if keep:
        remember_folder(path.parent)


def remember_folder(folder: Path) -> None:
    settings().setValue("folder", str(folder.absolute()))


def last_folder() -> Path:
    """Where file dialogs start."""
    stored = settings().value("folder")
    return Path(stored) if isinstance(stored, str) and os.path.isdir(stored) else Path.home()
