"""The tabs under the drawing. Those about runs are there only while there is a run."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QWidget

from trussopt_gui.ui.document import Document
from trussopt_gui.ui.results.panel import ResultsPanel
from trussopt_gui.ui.review import Review
from trussopt_gui.ui.steel.check_view import CheckView
from trussopt_gui.ui.steel.cut_list_view import CutListView
from trussopt_gui.ui.tables.problems import ProblemsView
from trussopt_gui.ui.tables.view import Tables
from trussopt_gui.ui.widgets import configured


class BottomTabs(QTabWidget):
    raised = Signal()
    """A tab has something that the user should see."""

    def __init__(self, document: Document, review: Review, results: ResultsPanel) -> None:
        super().__init__()
        configured(self, objectName="tabs")
        self.review, self.results = review, results
        self.tables, self.problems = Tables(document), ProblemsView(document, review)
        self.check, self.cut_list = CheckView(document), CutListView(document)
        self._of_runs = results.bottom_tabs()
        own = [
            ("Tables", self.tables),
            ("Problems", self.problems),
            ("Member check", self.check),
            ("Cut list", self.cut_list),
        ]
        for title, page in [*own, *self._of_runs]:
            page.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self.addTab(page, title)
        self.setMinimumHeight(120)
        review.changed.connect(self._count_problems)
        results.state_changed.connect(self._follow_runs)
        results.tab_requested.connect(self.bring_up)
        results.blocked.connect(review.add_refusal)
        results.blocked.connect(lambda: self.bring_up(self.problems))
        self._follow_runs()

    def bring_up(self, page: QWidget) -> None:
        self.setCurrentWidget(page)
        self.raised.emit()

    def _count_problems(self) -> None:
        findings, index = self.review.findings, self.indexOf(self.problems)
        self.setTabText(index, f"Problems ({len(findings)})" if findings else "Problems")

    def _follow_runs(self) -> None:
        wanted = self.results.result is not None
        for _, page in self._of_runs:
            if self.isTabVisible(index := self.indexOf(page)) != wanted:
                if index == self.currentIndex():
                    self.setCurrentIndex(0)
                self.setTabVisible(index, wanted)
