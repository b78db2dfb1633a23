"""Where the program keeps its own files: settings, autosaves and checkpoints."""

import os
from pathlib import Path

import platformdirs


def user_folder(name: str = "") -> Path:
    """The user's own folder for this program, or a folder inside it. It may not exist yet. TRUSSOPT_HOME moves it."""
    return Path(os.environ.get("TRUSSOPT_HOME") or platformdirs.user_state_dir("trussopt", appauthor=False)) / name
