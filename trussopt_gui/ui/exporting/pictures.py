"""What the window shows, as SVG or PNG."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer, QPoint, QRect, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from trussopt_gui.ui.canvas.viewport import Viewport
from trussopt_gui.ui.exporting.printer import SHARPNESS, encoded
from trussopt_gui.ui.theme import LIGHT

PLOT_SIZE = QSize(820, 500)
"""A plot is laid out at this size for its picture, however small its panel is."""


def picture(view: QWidget, *, vector: bool) -> bytes:
    """The canvas is drawn in the light theme, without the selection and the controls."""
    if isinstance(view, Viewport):
        return _painted(view, lambda painter: view.paint_scene(painter, view.size(), LIGHT), vector)
    size = view.size()
    view.resize(size.expandedTo(PLOT_SIZE))
    try:
        view.grab()  # which lays out a view that is not on show
        return _painted(view, lambda painter: view.render(painter, QPoint()), vector)
    finally:
        view.resize(size)


def _painted(view: QWidget, paint: Callable[[QPainter], None], vector: bool) -> bytes:
    if not vector:
        image = QImage(view.size() * SHARPNESS, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(SHARPNESS)
        with QPainter(image) as painter:
            paint(painter)
        return encoded(image)
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # 1.1, for its clipping
    generator.setOutputDevice(buffer)
    generator.setResolution(view.logicalDpiX())
    generator.setSize(view.size())
    generator.setViewBox(QRect(QPoint(), view.size()))
    generator.setTitle("trussopt")
    with QPainter(generator) as painter:
        paint(painter)
    return bytes(buffer.data().data())
