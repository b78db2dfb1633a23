"""Painting and lassoing members into the current substructure. With Ctrl, out of any."""

import numpy as np
from PySide6.QtCore import QPointF

from trussopt_gui.model import edits
from trussopt_gui.model.schema import Model
from trussopt_gui.ui.canvas.frame import Frame, pen
from trussopt_gui.ui.canvas.gestures.base import Gesture, Pointer
from trussopt_gui.ui.document import Selection
from trussopt_gui.ui.theme import faded


class Paint(Gesture):
    hint = "Click or drag over members to put them in the current substructure. Ctrl takes them out."
    path: tuple[np.ndarray, ...] = ()
    members: frozenset[str] = frozenset()
    name: str | None = None

    @property
    def under_way(self) -> bool:
        return bool(self.path)

    def caught(self) -> frozenset[str]:
        return self.members | self.canvas.picker().along(self.path[-2], self.path[-1])

    def press(self, pointer: Pointer) -> None:
        fresh = edits.next_substructure(self.document.model)
        self.name = None if pointer.control else self.document.substructure or fresh
        self.path = (pointer.pixel,)
        self.canvas.set_hover(Selection())
        self.move(pointer)

    def move(self, pointer: Pointer) -> None:
        if not self.path:
            self.canvas.set_hover(Selection(members=self.canvas.picker().at(pointer.pixel).members))
            return
        self.path += (pointer.pixel,)
        if (members := self.caught()) != self.members:
            self.members = members
            self.canvas.preview(self._assigned(self.document.model), analyse=False)
        self.canvas.update()

    def release(self, pointer: Pointer) -> None:
        if self.members and self.canvas.edit("Assign substructure", self._assigned) and self.name:
            self.document.set_view(substructure=self.name)
        self.canvas.finish()

    def _assigned(self, model: Model) -> Model:
        return edits.assign_substructure(model, self.members, self.name) if self.members else model


class Lasso(Paint):
    hint = "Draw a loop round the middles of members to put them in the current substructure. Ctrl takes them out."

    def caught(self) -> frozenset[str]:
        return self.canvas.picker().in_loop(np.array(self.path[:: len(self.path) // 150 + 1]))

    def paint(self, frame: Frame) -> None:
        if self.path:
            frame.painter.setPen(pen(frame.colours.accent, 1, dashed=True))
            frame.painter.setBrush(faded(frame.colours.accent, 0.07))
            frame.painter.drawPolygon([QPointF(*pixel) for pixel in self.path])
