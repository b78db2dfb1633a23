"""The theme and the display units, as actions that remember the choice."""

from functools import partial

from PySide6.QtWidgets import QApplication

from trussopt_gui.ui.action import Action
from trussopt_gui.ui.document import Document
from trussopt_gui.ui.settings import settings
from trussopt_gui.ui.theme import apply_theme, notifier

THEMES = {"system": "As the Desktop", "light": "Light", "dark": "Dark"}
UNITS = {
    "auto": "SI or US, to Suit the Model",
    "SI": "SI: m, kN, MPa, cm²",
    "US": "US: ft, kip, ksi, in²",
    "model": "As in the Model's File",
}


def preference_actions(document: Document) -> list[Action]:
    def set_units(system: str) -> None:
        settings().setValue("units", system)
        document.set_view(unit_system=system)

    def set_theme(mode: str) -> None:
        settings().setValue("theme", mode)
        if isinstance(app := QApplication.instance(), QApplication):
            apply_theme(app, mode)

    def chosen(kind: str, key: str) -> bool:
        return key == (document.unit_system if kind == "units" else notifier.mode)

    menus = (("units", "Display Units", UNITS, set_units), ("theme", "Theme", THEMES, set_theme))
    return [
        Action(
            f"{kind}.{key.lower()}",
            text,
            partial(run, key),
            f"View/{title}",
            checked=partial(chosen, kind, key),
            section="window",
        )
        for kind, title, choices, run in menus
        for key, text in choices.items()
    ]
