"""What the window shows, as SVG or PNG."""

import re
from collections.abc import Callable

from PySide6.QtCore import QBuffer, QPoint, QRect, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView, QWidget

from trussopt_gui.ui.canvas.viewport import Viewport
from trussopt_gui.ui.exporting.printer import SHARPNESS, encoded
from trussopt_gui.ui.theme import LIGHT

PLOT_SIZE = QSize(820, 500)
"""A plot is laid out at this size for its picture, however small its panel is."""
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FAMILY = re.compile(r'font-family="([^"]*)"')
"""Qt names only the window's own font, which a reader of the file may not have."""


def picture(view: QWidget, *, vector: bool) -> bytes:
    """The canvas is drawn in the light theme, without the selection and the controls."""
    if isinstance(view, Viewport):
        return _painted(view, lambda painter: view.paint_scene(painter, view.size(), LIGHT), vector)
    size = view.size()
    view.resize(size.expandedTo(PLOT_SIZE))
    view.grab()  # which lays out a view that is not on show
    _export_mode(view, True)
    try:
        return _painted(view, lambda painter: view.render(painter, QPoint()), vector)
    finally:
        _export_mode(view, False)
        view.resize(size)


def _export_mode(view: QWidget, on: bool) -> None:
    """While it is on, pyqtgraph draws its symbols as shapes rather than from a bitmap."""
    for plot in view.findChildren(QGraphicsView):
        for item in plot.items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(on, {"antialias": True, "resolutionScale": 1.0})


def _painted(view: QWidget, paint: Callable[[QPainter], None], vector: bool) -> bytes:
    if not vector:
        image = QImage(view.size() * SHARPNESS, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(SHARPNESS)
        with QPainter(image) as painter:
            paint(painter)
        return encoded(image)
    buffer, generator = QBuffer(), QSvgGenerator()  # SVG Tiny: for 1.1, Qt misplaces the clipping of child widgets
    generator.setOutputDevice(buffer)
    generator.setResolution(view.logicalDpiX())
    generator.setSize(view.size())
    generator.setViewBox(QRect(QPoint(), view.size()))
    generator.setTitle("trussopt")
    with QPainter(generator) as painter:
        paint(painter)
    svg = _NOT_XML.sub("\ufffd", bytes(buffer.data().data()).decode(errors="replace"))
    return _FAMILY.sub(r'font-family="\1, Helvetica, Arial, sans-serif"', svg).encode()
