"""Making the picked design the model."""

from PySide6.QtWidgets import QWidget

from trussopt_gui.model.variables import with_values
from trussopt_gui.study.decide import values_carry_over
from trussopt_gui.ui.results.board import Board
from trussopt_gui.ui.results.runs import part_words
from trussopt_gui.ui.widgets import ask

KEEP, RESTORE, CANCEL = "Keep My Edits", "Go Back to the Run's Model", "Cancel"


def adopt(board: Board, parent: QWidget) -> None:
    """One undo step. Later edits are never dropped unasked, nor is a design moved unasked to a model it may fail in."""
    picked, document = board.picked, board.document
    if picked is None or picked.analysis is None or picked.unsafe:
        return
    answer = KEEP
    if board.outdated:
        text = f"The model has changed since this run: {part_words(board.outdated)}.\n\n"
        if values_carry_over(picked.run.result.model, document.model):
            text += "With your edits, these sizes and coordinates may not meet the limits. Check them, or run again."
            choices = [KEEP, RESTORE, CANCEL]
        else:
            text += "This design's values no longer fit it. Going back drops those edits, and Undo restores them."
            choices = [RESTORE, CANCEL]
        answer = ask(parent, "Adopt Design", text, choices)
    if answer != CANCEL:
        model = with_values(document.model, picked.design.variables) if answer == KEEP else picked.analysis.model
        document.commit("Adopt design", model)
        document.show(None)
        document.hinted.emit(f"{picked.title} is now the model. Undo brings the old one back.")
