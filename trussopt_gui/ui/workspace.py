"""The four panes round the drawing, and the layout that the window remembers."""

from functools import partial

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtWidgets import QMainWindow, QSplitter, QWidget

from trussopt_gui.ui.action import Action
from trussopt_gui.ui.settings import settings

FIRST_SIZE = QSize(1500, 900)
STEPS_WIDTH = 268
RESULTS_SHARE, TABS_SHARE = 0.28, 0.27


class Workspace(QSplitter):
    """A pane is hidden by dragging it shut, or from the View menu."""

    def __init__(self, window: QMainWindow, steps: QWidget, canvas: QWidget, tabs: QWidget, results: QWidget) -> None:
        super().__init__(handleWidth=1)
        self.main_window = window
        self.middle = QSplitter(Qt.Orientation.Vertical, handleWidth=1)
        self.middle.addWidget(canvas)
        self.middle.addWidget(tabs)
        for pane in (steps, self.middle, results):
            self.addWidget(pane)
        for splitter, index in ((self, 1), (self.middle, 0)):
            splitter.setCollapsible(index, False)
            splitter.setStretchFactor(index, 1)
        self._panes = {"steps": (self, 0), "tables": (self.middle, 1), "results": (self, 2)}

    def actions_table(self) -> list[Action]:
        panes = [
            Action(
                f"pane.{name}",
                name.capitalize(),
                partial(self._toggle, name),
                "View/Panes",
                shortcut=key,
                checked=partial(self.is_open, name),
                section="window",
            )
            for name, key in zip(self._panes, ("F7", "F8", "F9"), strict=True)
        ]
        return [*panes, Action("pane.reset", "Reset Layout", self.reset, "View/Panes", section="reset")]

    def is_open(self, name: str) -> bool:
        splitter, index = self._panes[name]
        return splitter.sizes()[index] > 0 or not self.isVisible()

    def reveal_tabs(self) -> None:
        if not self.is_open("tables"):
            self._toggle("tables")

    def reveal_results(self) -> None:
        if not self.is_open("results"):
            self._toggle("results")

    def reset(self) -> None:
        steps, tables, results = map(self._usual, self._panes)
        self.setSizes([steps, self.main_window.width() - steps - results, results])
        self.middle.setSizes([self.main_window.height() - tables - 90, tables])

    def remember(self) -> None:
        stored = settings()
        stored.setValue("layout/window", self.main_window.saveGeometry())
        if self.isVisible():  # until then the panes have no real sizes
            stored.setValue("layout/columns", self.saveState())
            stored.setValue("layout/rows", self.middle.saveState())

    def restore(self) -> None:
        window = self.main_window
        if not window.restoreGeometry(_stored("window")):
            window.resize(FIRST_SIZE.boundedTo(window.screen().availableSize()))
        if not (self.restoreState(_stored("columns")) and self.middle.restoreState(_stored("rows"))):
            self.reset()

    def _usual(self, name: str) -> int:
        window = self.main_window
        steps = max(STEPS_WIDTH, 19 * self.fontMetrics().height())
        sizes = {"steps": steps, "tables": window.height() * TABS_SHARE, "results": window.width() * RESULTS_SHARE}
        return round(sizes[name])

    def _toggle(self, name: str) -> None:
        splitter, index = self._panes[name]
        sizes = splitter.sizes()
        wanted = 0 if sizes[index] else self._usual(name)
        sizes[1 if splitter is self else 0] += sizes[index] - wanted
        sizes[index] = wanted
        splitter.setSizes(sizes)


def _stored(key: str) -> QByteArray:
    value = settings().value(f"layout/{key}")
    return value if isinstance(value, QByteArray) else QByteArray()
