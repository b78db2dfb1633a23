"""Importing a drawing or tables, with a preview of what was understood."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QComboBox, QFileDialog, QFormLayout, QTextEdit, QVBoxLayout, QWidget

from trussopt_gui.formats.importing import IMPORT_SUFFIXES
from trussopt_gui.formats.importing.choices import UNIT_NAMES, Choices
from trussopt_gui.formats.importing.outcome import Imported, Remarks
from trussopt_gui.formats.importing.reader import Source, read_files
from trussopt_gui.formats.importing.tables import ColumnsNeeded, Tables
from trussopt_gui.model.errors import InputError, TrussError, listing
from trussopt_gui.model.schema import Model, Units
from trussopt_gui.ui.dialogs.form import Dialog, Preview
from trussopt_gui.ui.importing.columns import ColumnPanel
from trussopt_gui.ui.importing.layers import LayerPanel
from trussopt_gui.ui.settings import last_folder
from trussopt_gui.ui.theme import theme
from trussopt_gui.ui.widgets import Label, in_background, row

_HOW = (
    "Choose from the list above each column. Nodes need x and y, and members a start node and an end node. "
    "Supports and loads need a node, and materials a modulus. If the table is no part of the truss, untick it."
)


def import_files(parent: QWidget, paths: Sequence[Path] = ()) -> Model | None:
    """The model that the user confirms, or None. With no paths it asks for files."""
    if not paths:
        kinds = f"Drawings and tables ({' '.join(f'*{suffix}' for suffix in IMPORT_SUFFIXES)});;All files (*)"
        paths = [Path(name) for name in QFileDialog.getOpenFileNames(parent, "Import", str(last_folder()), kinds)[0]]
    if not paths:
        return None
    dialog = ImportDialog(parent, paths)
    model = dialog.model if dialog.exec() else None
    dialog.deleteLater()
    return model


class ImportDialog(Dialog):
    """Reads and builds in the background. `model` is what the preview shows, once that matches the choices."""

    def __init__(self, parent: QWidget, paths: Sequence[Path]) -> None:
        super().__init__(parent, f"Import {listing([path.name for path in paths], 3)}", ok="Import")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        self.resize(1100, 620)
        self.model: Model | None = None
        self.panel: LayerPanel | ColumnPanel | None = None
        self._latest: tuple[Choices, Imported] | None = None
        self.units = {kind: QComboBox() for kind in UNIT_NAMES}
        self.up = QComboBox()
        self.up.setToolTip("In a space truss, this axis of the file becomes z.")
        self.up.addItems(["z", "y"])
        self.preview, self.summary = Preview(self._plan), Label("Reading …", "heading", wrap=True)
        self.report = QTextEdit(readOnly=True)
        self.settings = QWidget(enabled=False)
        self._lay_out()
        self.ok.setEnabled(False)
        self.preview.built.connect(self._show)
        in_background(self, lambda: _read(paths), lambda read: self._start(*read), self._refuse)

    def apply(self) -> None:
        if self.model is None:
            raise InputError("There is nothing to import yet.")

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("Units", row(*self.units.values()))
        form.addRow("Up axis", self.up)
        self._left = QVBoxLayout(self.settings)
        self._left.setContentsMargins(0, 0, 0, 0)
        self._left.addLayout(form)
        right = QVBoxLayout()
        right.addWidget(self.summary)
        right.addWidget(self.preview, 3)
        right.addWidget(self.report, 2)
        self.body.addWidget(self.settings)
        self.body.addLayout(right, 1)

    def _start(self, source: Source, units: Units) -> None:
        self._source, self._offered = source, units
        if isinstance(source, Tables):
            self.panel = ColumnPanel(source)
            hint = "The units are the model's, and those of columns that state none."
        else:
            self.panel = LayerPanel(source)
            hint = "Check the unit of length against the size shown."
        self.settings.setFixedWidth(500 if isinstance(source, Tables) else 350)
        self._left.insertWidget(0, Label(hint, "hint"))
        self._left.addWidget(self.panel, 1)
        for kind, chooser in self.units.items():
            chooser.setAccessibleName(f"Unit of {kind}")
            chooser.addItems(list(UNIT_NAMES[kind]))
            chooser.setCurrentText(getattr(units, kind))
        for chooser in *self.units.values(), self.up:
            chooser.currentIndexChanged.connect(self._rebuild)
        self.panel.changed.connect(self._rebuild)
        self.settings.setEnabled(True)
        self._rebuild()

    def _refuse(self, error: TrussError) -> None:
        for widget in self.settings, self.preview, self.report, self.ok:
            widget.hide()
        self.summary.setText("Nothing was imported")
        self.complain(error)
        self.setMinimumWidth(520)
        self.adjustSize()

    def _choices(self) -> Choices:
        assert self.panel
        units = Units.model_validate({kind: chooser.currentText() for kind, chooser in self.units.items()})
        return self.panel.fill(Choices(units, "y" if self.up.currentText() == "y" else "z", units == self._offered))

    def _rebuild(self) -> None:
        self.model = None
        self.ok.setEnabled(False)
        self.preview.rebuild()

    def _plan(self) -> Callable[[], Model]:
        choices, source = self._choices(), self._source

        def build() -> Model:
            self._latest = choices, (imported := source.build(choices))
            return imported.model

        return build

    def _show(self, outcome: Model | TrussError) -> None:
        if isinstance(outcome, ColumnsNeeded):
            self.complain(None)
            self._show_nothing(f"Say what each column of {outcome.table} is", Remarks(notes=[_HOW]))
        elif isinstance(outcome, TrussError):
            self.complain(outcome)
            self._show_nothing("No truss yet", Remarks())
        elif self._latest and self._is_current(self._latest[0]):
            imported = self._latest[1]
            self.complain(None)
            self.model = imported.model
            self.summary.setText(imported.summary)
            self._write_report(imported.remarks)
            self.ok.setEnabled(True)

    def _is_current(self, choices: Choices) -> bool:
        try:
            return choices == self._choices()
        except InputError:
            return False

    def _show_nothing(self, title: str, remarks: Remarks) -> None:
        self.preview.set_model(None)
        self.summary.setText(title)
        self._write_report(remarks)

    def _write_report(self, remarks: Remarks) -> None:
        self.report.clear()
        cursor, colours = QTextCursor(self.report.document()), theme()
        lines: list[tuple[str, QColor]] = [
            *((f"Check: {line}", colours.warning) for line in remarks.warnings),
            *((line, colours.text) for line in remarks.notes),
            *((f"Skipped: {line}", colours.muted) for line in remarks.skipped),
        ]
        spacing = cursor.blockFormat()
        spacing.setBottomMargin(4)
        cursor.setBlockFormat(spacing)
        for number, (line, colour) in enumerate(lines):
            style = QTextCharFormat()
            style.setForeground(colour)
            cursor.insertText(f"\n{line}" if number else line, style)
        self.report.moveCursor(QTextCursor.MoveOperation.Start)


def _read(paths: Sequence[Path]) -> tuple[Source, Units]:
    source = read_files(paths)
    return source, source.likely_units()
