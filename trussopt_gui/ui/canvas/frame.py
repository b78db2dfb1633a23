"""One painting of a scene: batched lines, stamped symbols, and labels that keep clear of each other."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPaintEngine, QPainter, QPen, QPixmap

from trussopt_gui.model.display import DisplayUnits
from trussopt_gui.ui.canvas.camera import Camera
from trussopt_gui.ui.canvas.scene import Response, Scene
from trussopt_gui.ui.theme import DARK, LIGHT, Theme, faded

CELL = 4
"""Pixels: the grain at which taken room is remembered."""
MOST_LABELS = 160
"""Of one kind. More than this can't be read, and zooming in shows the rest."""


class Key(NamedTuple):
    """An entry of the legend. `mark` is one of those in `legend.MARKS`."""

    mark: str
    colour: QColor
    text: str


def pen(colour: QColor, width: float = 1.0, dashed: bool = False) -> QPen:
    """Flat caps, which Qt draws five times as fast as round ones."""
    return _pen(colour.rgba(), float(width), bool(dashed))


@lru_cache(maxsize=4096)
def _pen(rgba: int, width: float, dashed: bool) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor.fromRgba(rgba), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def spaced(pixels: np.ndarray, apart: float) -> np.ndarray:
    """The rows to keep so that no two share a square of this size. The earlier row wins."""
    if not len(pixels):
        return np.zeros(0, dtype=int)
    cells = ((pixels - pixels.min(axis=0)) / apart).astype(np.int64)
    return np.sort(np.unique(cells[:, 0] * 1_000_003 + cells[:, 1], return_index=True)[1])


@lru_cache(maxsize=256)
def _sprite(symbol: Callable[..., None], arguments: tuple[Any, ...], reach: int, ratio: float, dark: bool) -> QPixmap:
    sprite = QPixmap(math.ceil(2 * reach * ratio), math.ceil(2 * reach * ratio))
    sprite.setDevicePixelRatio(ratio)
    sprite.fill(Qt.GlobalColor.transparent)
    with QPainter(sprite) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(reach, reach)
        symbol(painter, DARK if dark else LIGHT, *arguments)
    return sprite


class Frame:
    def __init__(
        self,
        painter: QPainter,
        camera: Camera,
        scene: Scene,
        colours: Theme,
        display: DisplayUnits,
        response: Response | None = None,
    ) -> None:
        self.painter, self.camera, self.scene, self.colours = painter, camera, scene, colours
        self.display, self.response = display, response
        self.model, self.topology = scene.model, scene.topology
        self.xy = camera.project(scene.points)
        self.segments = self.xy[scene.ends].reshape(-1, 4)
        self.lengths = np.hypot(*(self.segments[:, 2:] - self.segments[:, :2]).T)
        self.spacing = float(np.median(self.lengths[self.lengths > 0.5])) if (self.lengths > 0.5).any() else 100.0
        """Pixels: the length of a typical member, which says how crowded the drawing is."""
        self.legend: list[Key] = []
        self._taken = [0] * (int(camera.height) // CELL + 1)
        """For each row of cells, one bit for each cell that holds a label or a symbol."""
        self._paper = faded(colours.canvas, 0.86)
        self._raster = painter.paintEngine().type() == QPaintEngine.Type.Raster and not painter.transform().isScaling()
        self.font = QFont(painter.font())
        self.font.setPixelSize(11)
        self.metrics = QFontMetricsF(self.font)
        painter.setFont(self.font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @cached_property
    def crowding(self) -> np.ndarray:
        """(nodes, 4): how nearly a member leaves each node downwards, leftwards, upwards and rightwards, as cosines."""
        away = unit(self.segments[:, 2:] - self.segments[:, :2]) @ np.array([[0, -1, 0, 1], [1, 0, -1, 0]])
        nearest = np.full((4, len(self.xy)), -1.0)
        for side, cosines in zip(nearest, np.hstack([away.T, -away.T]), strict=True):
            np.maximum.at(side, self.scene.ends.T.ravel(), cosines)
        return nearest.T

    def visible(self, pixels: np.ndarray, margin: float = 0.0) -> np.ndarray:
        size = np.array((self.camera.width, self.camera.height))
        return ((pixels >= -margin) & (pixels <= size + margin)).all(axis=1)

    def clipped(self, segments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows of the segments (n, 4) that are in view, and their parts that are."""
        size = np.array((self.camera.width, self.camera.height) * 2)
        if (segments >= -20).all() and (segments <= size + 20).all():
            return np.arange(len(segments)), segments
        start, span = segments[:, :2], segments[:, 2:] - segments[:, :2]
        safe = np.where(np.abs(span) < 1e-9, 1e-9, span)
        low, high = (-20 - start) / safe, (size[:2] + 20 - start) / safe
        enter, leave = np.maximum(*np.minimum(low, high).T).clip(0), np.minimum(*np.maximum(low, high).T).clip(None, 1)
        rows = np.flatnonzero(enter < leave)
        return rows, np.hstack([start + span * enter[:, None], start + span * leave[:, None]])[rows]

    def lines(self, segments: np.ndarray, colour: QColor, width: float = 1.0, dashed: bool = False) -> None:
        self.strokes(self.clipped(segments.reshape(-1, 4))[1], pen(colour, width, dashed))

    def strokes(self, segments: np.ndarray, style: QPen) -> None:
        """A QLineF is four doubles, so Qt reads the array in place, as it does for pyqtgraph."""
        if len(segments):
            doubles = np.ascontiguousarray(segments, dtype=np.float64)
            self.painter.setPen(style)
            self.painter.drawLines(shiboken6.wrapInstance(doubles.ctypes.data, QLineF), len(doubles))  # type: ignore[call-overload]

    def stamp(self, pixels: np.ndarray, reach: int, symbol: Callable[..., None], *arguments: Any) -> None:
        """Draw `symbol(painter, colours, *arguments)`, which stays within `reach` of its origin, at each pixel."""
        painter, pixels = self.painter, pixels.reshape(-1, 2)
        pixels = pixels[self.visible(pixels, reach)]
        if self._raster:
            sprite = _sprite(symbol, arguments, reach, painter.device().devicePixelRatioF(), self.colours.dark)
            for corner in map(QPointF, *(pixels - reach).T.tolist()):
                painter.drawPixmap(corner, sprite)
            return
        for x, y in pixels.tolist():
            painter.save()
            painter.translate(x, y)
            symbol(painter, self.colours, *arguments)
            painter.restore()

    def claim(self, x: float, y: float, width: float, height: float, *, force: bool = False) -> bool:
        """Take the room for something centred here, if it is free and in view."""
        left, top, right, bottom = x - width / 2, y - height / 2, x + width / 2, y + height / 2
        if not force and (min(left, top) < 0 or right > self.camera.width or bottom > self.camera.height):
            return False
        first, last = max(int(left) // CELL, 0), max(int(min(right, self.camera.width)) // CELL + 1, 0)
        bits = (1 << last) - (1 << min(first, last))
        rows = range(max(int(top) // CELL, 0), min(int(bottom) // CELL + 1, len(self._taken)))
        if not force and any(self._taken[row] & bits for row in rows):
            return False
        for row in rows:
            self._taken[row] |= bits
        return True

    def label(self, text: str, colour: QColor, places: Iterable[Sequence[float]], *, force: bool = False) -> bool:
        """Write at the first free place: (x, y) is its centre; (x, y, dx, dy) sets it off in that direction."""
        width, height = self.metrics.horizontalAdvance(text) + 6, 14.0
        for x, y, *away in places:
            if away:
                reach = max(abs(away[0]), abs(away[1]), 1e-9)
                x, y = x + away[0] / reach * (width / 2 + 2), y + away[1] / reach * (height / 2 + 2)
            if self.claim(x, y, width, height, force=force):
                box = QRectF(round(x - width / 2), round(y - height / 2), round(width), height)
                self.painter.fillRect(box, self._paper)
                self.painter.setPen(colour)
                self.painter.drawText(QPointF(box.left() + 3, box.top() + 11), text)
                return True
        return False

    def spots(self, rows: np.ndarray, shortest: float) -> tuple[list[int], list[list[list[float]]]]:
        """The first of these members that are long enough on the screen, each with places along it for a mark.

        Places that are clear of other members come first, so that a mark at a crossing isn't read as the other's.
        """
        seen, parts = self.clipped(self.segments[rows])
        roomy = np.flatnonzero(np.hypot(*(parts[:, 2:] - parts[:, :2]).T) > shortest)[:MOST_LABELS]
        starts, ends = parts[roomy, None, :2], parts[roomy, None, 2:]
        places = starts + (ends - starts) * np.array([0.5, 0.28, 0.72])[:, None]
        if len(places) and len(others := self.clipped(self.segments)[1]) <= 300:
            spans = (others[:, 2:] - others[:, :2]) @ (1, 1j)
            offsets = (places @ (1, 1j))[..., None] - others[:, :2] @ (1, 1j)
            along = ((offsets * spans.conj()).real / np.maximum(np.abs(spans) ** 2, 1e-12)).clip(0, 1)
            crowd = (np.abs(offsets - along * spans) < 9).sum(axis=2)
            places = np.take_along_axis(places, np.argsort(crowd, axis=1, kind="stable")[..., None], axis=1)
        return rows[seen][roomy].tolist(), places.tolist()

    def label_members(self, rows: np.ndarray, text: Callable[[int], str], colour: Callable[[int], QColor]) -> None:
        """Label the members, in this order of priority, as far as there is room."""
        for row, places in zip(*self.spots(rows, 48), strict=True):
            self.label(text(row), colour(row), places)

    def label_node(self, row: int, text: str, colour: QColor) -> None:
        x, y = self.xy[row].tolist()
        self.label(text, colour, ((x + 7 * dx, y + 7 * dy, dx, dy) for dy in (-1, 1) for dx in (1, -1)))
