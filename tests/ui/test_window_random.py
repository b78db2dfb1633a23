"""Whatever a user does to the drawing, nothing raises, the model saves and opens equal, and Undo goes all the way."""

import os
import random

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog

from tests.ui.canvas_driver import triangle, tripod
from tests.ui.window_driver import CTRL, PLAIN, SHIFT
from trussopt_gui.formats.model_file import load_model, save_model

KEYS = ["V", "V", "M", "M", "N", "S", "L", "P", "O", "Esc", "Del", "Left", "Up", "F", "Ctrl+A", "Ctrl+C", "Ctrl+V"]
TYPED = ["2", "-3", "1, 2", "@2<45", "1,5", "0", "12'6\"", "4 kN", "1e99", "xy", "a", "N5", "steel", "<b>", " "]
SEEDS = range(int(os.environ.get("TRUSSOPT_TEST_SEEDS", 2)))


def act(user, rng):
    window, canvas = user.window, user.canvas

    def somewhere():
        points = list(user.model.nodes.values())
        if points and rng.random() < 0.7:
            near = (canvas.to_screen(rng.choice(points)) + canvas.to_screen(rng.choice(points))) / 2
            place = (near if rng.random() < 0.4 else canvas.to_screen(rng.choice(points))).toPoint()
            if canvas.rect().contains(place) and not canvas.childAt(place):
                return place
        return QPoint(rng.randrange(20, canvas.width() - 20), rng.randrange(100, canvas.height() - 40))

    def menu_action():
        usable = [
            made
            for id, made in window.commands.made.items()
            if made.isEnabled() and window.commands.table[id].menu.startswith(("Edit", "Model")) and "presets" not in id
        ]
        rng.choice(usable).trigger()

    def panel_button():
        user.click(f"step {rng.choice(list(window.sidebar.buttons))}")
        buttons = window.sidebar.panels[user.document.step].findChildren(QAbstractButton)
        skipped = ("Pick a section", "button loads.presets")
        user.click(rng.choice([made for made in buttons if made.isVisible() and made.objectName() not in skipped]))

    def table_cell():
        user.row("sheets", rng.randrange(4))
        if (table := window.tabs.tables.table).grid.rowCount():
            for keys in (PLAIN, rng.choice([PLAIN, SHIFT])):
                user.row(table, rng.randrange(table.grid.rowCount()), rng.randrange(4), keys=keys)
            rng.choice(
                [lambda: user.type(rng.choice(TYPED)), lambda: user.key(rng.choice(["Del", "Ctrl+V", "Ctrl+C"]))]
            )()

    moves = {
        lambda: user.click(canvas, somewhere(), rng.choice([PLAIN, PLAIN, SHIFT, CTRL])): 6,
        lambda: user.drag_over(canvas, somewhere(), somewhere(), somewhere()): 3,
        lambda: (canvas.setFocus(), user.key(rng.choice(KEYS))): 4,
        lambda: (canvas.setFocus(), user.type(rng.choice(TYPED[:9]))): 1,
        lambda: (canvas.setFocus(), user.key(rng.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"]))): 3,
        menu_action: 4,
        panel_button: 2,
        table_cell: 3,
    }
    rng.choices(list(moves), list(moves.values()))[0]()
    while (top := QApplication.activePopupWidget() or QApplication.activeModalWidget()) is not None:
        if isinstance(top, QDialog):
            user.click("OK")
        if QApplication.activePopupWidget() or QApplication.activeModalWidget():
            top.close()


@pytest.mark.parametrize("seed", SEEDS)
def test_random_edits_undos_and_redos(user, tmp_path, seed):
    rng, path, first = random.Random(seed), tmp_path / "a.truss.json", (triangle, tripod)[seed % 2]()
    user.document.open(first)
    checked, changes = first, 0
    for _ in range(80):
        act(user, rng)
        if user.model is not checked:
            checked, changes = user.model, changes + 1
            save_model(checked, path)
            assert load_model(path) == checked
    assert changes > 10
    user.window.commands.finish_typing()
    last, steps = user.model, len(user.document.past)
    for _ in range(steps):
        user.window.commands["edit.undo"].trigger()
    assert user.model == first
    for _ in range(steps):
        user.window.commands["edit.redo"].trigger()
    assert user.model == last
    user.settle()
