"""The co-evolution at work: each substructure's best score, and the shared variables coming to agree."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from trussopt_gui.study.result import History
from trussopt_gui.ui.results.board import Board
from trussopt_gui.ui.results.legend import Legend
from trussopt_gui.ui.results.preload import when_plots_ready
from trussopt_gui.ui.theme import notifier, theme
from trussopt_gui.ui.widgets import ElidedLabel, Follower, Label

if TYPE_CHECKING:
    from trussopt_gui.ui.results.history_plot import HistoryPlot

NAMED = 6
"""Further lines are grey."""


class _Half(QWidget):
    def __init__(self, heading: str, axis: str) -> None:
        super().__init__()
        self.axis, self.legend, self.hint = axis, Legend(), Label(role="hint")
        self.plot: HistoryPlot | None = None
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(1)
        self._layout.addWidget(ElidedLabel(heading, "heading"))
        self._layout.addWidget(self.hint, 1)
        self._layout.addWidget(self.legend)

    def draw(
        self, evaluations: Sequence[int], lines: Mapping[str, Sequence[float]], order: Sequence[str], empty: str
    ) -> None:
        """A line's colour goes by its place in `order`, so that a substructure has the colour it has on the canvas."""
        self.hint.setText(empty)
        self.hint.setHidden(bool(lines))
        named = list(lines)[:NAMED]
        colours: dict[str, QColor] = {
            n: theme().substructure(order.index(n)) if n in order else theme().muted for n in named
        }
        entries = [("━", colour, name) for name, colour in colours.items()]
        if len(lines) > NAMED:
            entries.append(("━", theme().disabled, f"{len(lines) - NAMED:,} more"))
        self.legend.set_entries(entries)
        if lines and self.plot is None:
            from trussopt_gui.ui.results.history_plot import HistoryPlot

            self.plot = HistoryPlot()
            self._layout.insertWidget(1, self.plot, 1)
        if self.plot is not None:
            self.plot.setVisible(bool(lines))
            self.plot.draw(self.axis, evaluations, [(v, colours.get(n, theme().disabled)) for n, v in lines.items()])


class ConvergenceView(Follower):
    def __init__(self, board: Board) -> None:
        super().__init__(board.changed, notifier.changed)
        self.board = board
        self.scores = _Half("Each substructure's best score", "Score")
        self.agreement = _Half("Disagreement on shared variables", "% of range")
        self.scores.setToolTip("For the weights that favour the first objective. Lower is better.")
        self.agreement.setToolTip("How far individuals are from their mates in other substructures. Zero is agreement.")
        self._drawn: object = None
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 3, 6, 2)
        layout.addWidget(self.scores, 1)
        layout.addWidget(self.agreement, 1)

    def refresh(self) -> None:
        if self.board.current is None:
            self.draw()
        else:
            when_plots_ready(self, self.draw)

    def draw(self) -> None:
        run = self.board.current
        history = run.result.history if run else History()
        if self._drawn == (state := (run, history, theme())):
            return
        self._drawn = state
        waiting = "This fills as a run goes on." if not history.evaluations else ""
        parts = list(run.result.model.substructures) if run else []
        self.scores.draw(history.evaluations, history.scores, parts, waiting)
        shares = {name: [100 * share for share in line] for name, line in history.disagreement.items()}
        self.agreement.draw(history.evaluations, shares, list(shares), waiting or "No variable was shared in this run.")
