"""The Run menu."""

from typing import TYPE_CHECKING

from trussopt_gui.ui.action import Action

if TYPE_CHECKING:
    from trussopt_gui.ui.results.panel import ResultsPanel


def run_actions(panel: "ResultsPanel") -> list[Action]:
    board, runner = panel.board, panel.runner

    def idle() -> bool:
        return runner.search is None

    def several() -> bool:
        return bool((board.passing() != board.index).any())

    def solved() -> bool:
        return bool(board.picked and board.picked.analysis)

    def adoptable() -> bool:
        return solved() and board.picked is not None and not board.picked.unsafe

    refine_tip = "Find more designs around the picked one. Shift-click a second point to refine between the two."
    sections = {
        "search": [
            ("start", "Run", runner.start, "Find the front", "F5", "mdi6.play", idle),
            ("stop", "Stop", runner.stop, "Stop, and keep what was found", "Shift+F5", "mdi6.stop", lambda: not idle()),
            ("resume", "Resume", runner.resume, "Go on with the stopped run", "Ctrl+F5", "", runner.can_resume),
            ("refine", "Refine", runner.refine, refine_tip, "", "mdi6.magnify-plus-outline", runner.can_refine),
            ("options", "Options…", panel.run_bar.edit_options, "Time limit and advanced options", "", "", idle),
        ],
        "pick": [
            ("previous", "Previous Design", lambda: board.step(-1), "", "Alt+Left", "mdi6.chevron-left", several),
            ("next", "Next Design", lambda: board.step(1), "", "Alt+Right", "mdi6.chevron-right", several),
            ("knee", "Pick the Knee", panel.pick_knee, "The best compromise", "Ctrl+K", "mdi6.star", several),
        ],
        "decide": [
            ("pin", "Pin", panel.pin, "Keep this design in the Compare tab", "", "mdi6.pin-outline", solved),
            ("adopt", "Adopt", panel.adopt, "Make this design the model", "", "mdi6.check", adoptable),
        ],
        "runs": [("remove", "Remove Run", panel.runs_view.remove_current, "", "", "", lambda: bool(board.runs))],
    }
    checked = {"pin": lambda: board.pin_name(board.picked) is not None}
    return [
        Action(f"run.{name}", text, run, "Run", tip, shortcut, icon, enabled, checked.get(name), section=section)
        for section, rows in sections.items()
        for name, text, run, tip, shortcut, icon, enabled in rows
    ]
