"""A read-only table of records whose cells are made only when they are painted."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

from trussopt_gui.model.display import rounded

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole


class Column(NamedTuple):
    title: str
    value: Callable[[Any], Any]
    """A record's text, or its number in the unit that the title names."""
    numeric: bool = True
    digits: int = 4

    def text(self, record: Any) -> str:
        value = self.value(record)
        return "" if value is None else rounded(value, self.digits) if self.numeric else value


class Rows(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.records: list[Any] = []

    def fill(self, columns: Sequence[Column], records: Sequence[Any]) -> None:
        self.beginResetModel()
        self.columns, self.records = columns, list(records)
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.records)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        if role == Role.DisplayRole:
            return self.columns[section].title
        return self._alignment(section) if role == Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.columns[index.column()].text(self.records[index.row()])
        return self._alignment(index.column()) if role == Role.TextAlignmentRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.columns[column].numeric else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


def table_view(rows: Rows, name: str) -> QTableView:
    """A compact view that selects whole rows."""
    view = QTableView()
    view.setObjectName(name)
    view.setModel(rows)
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.setStyleSheet("QTableView::item { padding: 0 4px; }")
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setAlternatingRowColors(True)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    header = view.horizontalHeader()
    header.setHighlightSections(False)
    header.setResizeContentsPrecision(50)
    header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return view
