"""Works a canvas with real mouse and key events. Points are in metres, and the models in mm, N and kg."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from trussopt_gui.formats.model_file import model_from_dict
from trussopt_gui.ui.canvas.view import Canvas
from trussopt_gui.ui.document import Document

LEFT, RIGHT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton
PLAIN, SHIFT, CTRL = (Qt.KeyboardModifier[f"{name}Modifier"] for name in ("No", "Shift", "Control"))


def truss(nodes, members="", **rest):
    """Members are named by their two one-letter nodes."""
    return model_from_dict(
        {
            "format": "trussopt-model",
            "version": 1,
            "units": {"length": "mm", "force": "N", "mass": "kg"},
            "materials": {"steel": {"youngs_modulus": 200000, "density": 7.85e-6}},
            "nodes": {name: [1000 * value for value in point] for name, point in nodes.items()},
            "members": {name: {"nodes": list(name), "material": "steel", "area": 100} for name in members.split()},
            **rest,
        }
    )


def triangle(**rest):
    """Spans 8 m, rises 3 m and carries 12 kN: the rafters take -10 kN, and the tie 8 kN."""
    given = {"supports": {"a": "xy", "b": "y"}, "load_cases": {"dead": {"loads": {"c": [0, -12000]}}}}
    return truss({"a": (0, 0), "b": (8, 0), "c": (4, 3)}, "ab ac bc", **given | rest)


def tripod():
    nodes = {"a": (0, 0, 0), "b": (6, 0, 0), "c": (0, 6, 0), "d": (0, 0, 4)}
    loads = {"wind": {"loads": {"d": [3000, 0, -5000]}}}
    return truss(nodes, "ad bd cd", supports=dict.fromkeys("abc", "xyz"), load_cases=loads)


class Driver:
    def __init__(self, qtbot, model, tool="select"):
        self.qtbot, self.document = qtbot, Document(model)
        self.canvas = Canvas(self.document)
        qtbot.addWidget(self.canvas)
        self.canvas.resize(900, 600)
        self.canvas.show()
        self.canvas.activateWindow()
        qtbot.waitUntil(self.canvas.isActiveWindow)
        self.canvas.set_tool(tool)

    @property
    def model(self):
        return self.document.model

    @property
    def points(self):
        return {tuple(round(value / 1000, 9) for value in point) for point in self.model.nodes.values()}

    def at(self, point, off=(0, 0)):
        return self.canvas.to_screen([1000 * value for value in point]).toPoint() + QPoint(*off)

    def hover(self, point, off=(0, 0)):
        """QTest's own move is dropped where the cursor already is, as it may be from the test before."""
        place, none = QPointF(self.at(point, off)), Qt.MouseButton.NoButton
        QApplication.sendEvent(self.canvas, QMouseEvent(QEvent.Type.MouseMove, place, place, none, none, PLAIN))

    def click(self, *points, off=(0, 0), keys=PLAIN, button=LEFT):
        for point in points:
            self.hover(point, off)
            QTest.mouseClick(self.canvas, button, keys, self.at(point, off))

    def drag(self, *points, keys=PLAIN, button=LEFT, release=True):
        first, *rest = places = [self.at(point) for point in points]
        QTest.mousePress(self.canvas, button, keys, first)
        for place in rest:
            QTest.mouseMove(self.canvas, place)
        if release:
            QTest.mouseRelease(self.canvas, button, keys, places[-1])

    def release(self, point):
        QTest.mouseRelease(self.canvas, LEFT, PLAIN, self.at(point))

    def wheel(self, place, notches):
        turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(
            QPointF(place), QPointF(place), QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False
        )
        QApplication.sendEvent(self.canvas, event)

    def key(self, name, keys=PLAIN):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key[f"Key_{name}"], keys)

    def type(self, text, enter=True):
        for letter in text:
            QTest.keyClicks(QApplication.focusWidget(), letter)
        if enter:
            self.key("Return")

    def run(self, name):
        next(action for action in self.canvas.actions_table() if action.id == name).run()

    def control(self, name):
        return self.canvas.findChild(QWidget, f"canvas.{name}")

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.canvas.live.busy, timeout=20000)
        return self.document.analysis

    def colour_at(self, point):
        x, y = self.canvas.to_screen([1000 * value for value in point]).toTuple()
        return self.canvas.grab().toImage().pixelColor(int(x), int(y))


def alike(first, second):
    return np.abs(np.subtract(first.getRgb(), second.getRgb())).max() < 25
