"""An action, declared once for the menus, the toolbar, context menus and shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Action:
    id: str
    """Such as `edit.mirror`. It is also the QAction's object name."""
    text: str
    run: Callable[[], object]
    menu: str
    """File, Edit, Draw, Model, View, Run or Help. `Model/Partition` is a submenu."""
    tip: str = ""
    shortcut: str = ""
    icon: str = ""
    """A qtawesome name, such as `mdi6.undo`."""
    enabled: Callable[[], bool] = lambda: True
    checked: Callable[[], bool] | None = None
    toolbar: bool = False
    context: bool = False
    """Whether the canvas's context menu offers it, when it is enabled."""
    section: str = ""
    """Menus and the toolbar draw a line between sections."""
