"""The time limit, and under Advanced the settings of the search."""

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QLineEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from trussopt_gui.study.result import Options
from trussopt_gui.ui.widgets import Label, plain

STRATEGIES = {
    "decomposed": "Decomposed (recommended)",
    "paper": "Decomposed, as in the paper",
    "all-in-one": "All in one",
}
SCALARIZATIONS = {"minimax": "Weighted minimax (recommended)", "sum": "Weighted sum"}
LARGEST = 2**31 - 1


def _choice(names: dict[str, str]) -> QComboBox:
    box = QComboBox()
    for key, text in names.items():
        box.addItem(text, key)
    return box


def _number(most: int, zero: str = "", suffix: str = "", step: int = 1) -> QSpinBox:
    """Where `zero` names it, 0 stands for an option that is left out."""
    box = QSpinBox(maximum=most, specialValueText=zero, suffix=suffix, singleStep=step)
    box.setGroupSeparatorShown(bool(zero))
    return box


class OptionsDialog(QDialog):
    def __init__(self, options: Options, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Run Options")
        self._effort = options.effort
        self.fields: dict[str, QWidget] = {}
        basic, group = QFormLayout(), QGroupBox("Advanced")
        advanced = QFormLayout(group)
        scheduler = QLineEdit(placeholderText="None: run on this computer")
        rows: list[tuple[str, str, QWidget, str]] = [
            ("time_limit", "Time limit", _number(10**7, "None", " s", 10), "Stops then, and keeps what was found."),
            ("strategy", "Strategy", _choice(STRATEGIES), "A population for each substructure, or one for all."),
            ("scalarization", "Scalarization", _choice(SCALARIZATIONS), "A sum misses hollow parts of a front."),
            ("seed", "Seed", _number(LARGEST), "The same seed gives the same designs."),
            ("weights", "Weights", _number(1000, "Automatic"), "How many weight vectors."),
            ("evaluations", "Evaluations", _number(LARGEST, "Automatic", step=1000), "For each weight vector."),
            ("polish", "", QCheckBox("Polish with gradients and local search"), "Off: the genetic search alone."),
            ("workers", "Workers", _number(1024, "All cores"), "The designs are the same for any number."),
            ("scheduler", "Dask scheduler", scheduler, "The address of your cluster, as in tcp://host:8786."),
        ]
        for key, title, widget, tip in rows:
            widget.setObjectName(f"options.{key}")
            widget.setToolTip(plain(tip))
            (basic if key == "time_limit" else advanced).addRow(title, widget)
            self.fields[key] = widget
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.RestoreDefaults)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(kinds.RestoreDefaults).clicked.connect(lambda: self._fill(Options()))
        layout = QVBoxLayout(self)
        layout.addLayout(basic)
        layout.addWidget(group)
        layout.addWidget(Label("The defaults suit most models. Each run is kept, so you can compare.", "hint"))
        layout.addWidget(self.buttons)
        self._fill(options)

    def options(self) -> Options:
        values: dict[str, object] = {"effort": self._effort}
        for key, widget in self.fields.items():
            if isinstance(widget, QComboBox):
                values[key] = widget.currentData()
            elif isinstance(widget, QSpinBox):
                widget.interpretText()
                values[key] = None if widget.specialValueText() and not widget.value() else widget.value()
            elif isinstance(widget, QCheckBox):
                values[key] = widget.isChecked()
            elif isinstance(widget, QLineEdit):
                values[key] = widget.text().strip() or None
        return Options.model_validate(values)

    def _fill(self, options: Options) -> None:
        for key, widget in self.fields.items():
            value = getattr(options, key)
            if isinstance(widget, QComboBox):
                widget.setCurrentIndex(widget.findData(value))
            elif isinstance(widget, QSpinBox):
                widget.setValue(min(round(value or 0), widget.maximum()))
            elif isinstance(widget, QCheckBox):
                widget.setChecked(value)
            elif isinstance(widget, QLineEdit):
                widget.setText(value or "")
