"""Symbols of a fixed size, each drawn about the origin."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from trussopt_gui.ui.canvas.frame import pen
from trussopt_gui.ui.theme import Theme, faded

ORIGIN = QPointF(0, 0)


def _points(*pairs: tuple[float, float]) -> list[QPointF]:
    return [QPointF(x, y) for x, y in pairs]


def joint(painter: QPainter, colours: Theme, radius: float) -> None:
    painter.setPen(pen(colours.support, 1.3 if radius > 2.5 else 0.9))
    painter.setBrush(colours.canvas)
    painter.drawEllipse(ORIGIN, radius, radius)


def halo(painter: QPainter, colours: Theme, ink: str, radius: float, filled: bool) -> None:
    colour = getattr(colours, ink)
    painter.setPen(pen(colour, 1.4))
    painter.setBrush(faded(colour, 0.2))
    painter.drawEllipse(ORIGIN, radius, radius)
    if filled:
        painter.setBrush(colour)
        painter.drawEllipse(ORIGIN, radius * 0.42, radius * 0.42)


def support(painter: QPainter, colours: Theme, rolls: bool, quarter_turns: int, size: float) -> None:
    """A pin or a roller on hatched ground, below the node until it is turned clockwise."""
    painter.rotate(90 * quarter_turns)
    painter.scale(size, size)
    painter.setPen(pen(colours.support, 1.2))
    painter.setBrush(colours.hover)
    foot = 13 if rolls else 16
    painter.drawPolygon(_points((0, 0), (-9, foot), (9, foot)))
    ground = foot + 5.5 if rolls else foot
    if rolls:
        painter.setBrush(colours.canvas)
        for x in (-5, 5):
            painter.drawEllipse(QPointF(x, foot + 2.75), 2.4, 2.4)
    painter.drawLine(QLineF(-14, ground, 14, ground))
    painter.setPen(pen(colours.muted, 1))
    painter.drawLines([QLineF(x, ground, x - 4, ground + 5) for x in range(-10, 15, 4)])


def arrow(painter: QPainter, colour: QColor, tail: QPointF, tip: QPointF, head: float = 9.0) -> None:
    span = tip - tail
    along = span / max(math.hypot(span.x(), span.y()), 1e-9)
    across, neck = QPointF(-along.y(), along.x()) * (0.4 * head), tip - along * head
    painter.setPen(pen(colour, head / 5.5))
    painter.drawLine(tail, neck + along)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon([tip, neck + across, neck - across])


def load(painter: QPainter, colours: Theme, degrees: float, length: float, head: float) -> None:
    painter.rotate(degrees)
    arrow(painter, colours.load, QPointF(-length / 2, 0), QPointF(length / 2, 0), head)


def end_on(painter: QPainter, colours: Theme, ink: str, towards: bool) -> None:
    """An arrow along the line of sight: a ring if it comes nearer, a crossed ring if it leaves."""
    painter.setPen(pen(getattr(colours, ink), 1.5))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(ORIGIN, 8, 8)
    if not towards:
        painter.drawLines([QLineF(-5.6, -5.6, 5.6, 5.6), QLineF(-5.6, 5.6, 5.6, -5.6)])


def link(painter: QPainter, colours: Theme) -> None:
    """Two links of a chain on a badge."""
    painter.scale(0.88, 0.88)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colours.canvas)
    painter.drawEllipse(ORIGIN, 7.6, 7.6)
    painter.setPen(pen(colours.variable, 1.6))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.rotate(-45)
    for left in (-7.6, -1.6):
        painter.drawRoundedRect(QRectF(left, -2.7, 9.2, 5.4), 2.7, 2.7)


SNAP_OUTLINES = {
    "node": ((-7, -7), (7, -7), (7, 7), (-7, 7)),
    "midpoint": ((0, -8), (8, 6), (-8, 6)),
    "crossing": ((-7, -7), (0, 0), (7, -7), (0, 0), (7, 7), (0, 0), (-7, 7), (0, 0)),
    "on member": ((0, -8), (8, 0), (0, 8), (-8, 0)),
}
_PLUS = ((-6, 0), (0, 0), (0, -6), (0, 0), (6, 0), (0, 0), (0, 6), (0, 0))


def snap_mark(painter: QPainter, colours: Theme, kind: str) -> None:
    painter.setPen(pen(colours.good if kind in SNAP_OUTLINES else colours.accent, 1.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawPolygon(_points(*SNAP_OUTLINES.get(kind, _PLUS)))
