"""The actions of the Edit and Model menus. The step panels show some of them as buttons."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from trussopt_gui.model import edits
from trussopt_gui.model.defaults import with_defaults
from trussopt_gui.model.errors import TrussError
from trussopt_gui.model.objectives import KINDS
from trussopt_gui.model.partitioning import suggest_partition
from trussopt_gui.model.roles import group_by_role
from trussopt_gui.model.schema import AXES, Model, Objective
from trussopt_gui.model.symmetry import link_symmetry
from trussopt_gui.ui.action import Action
from trussopt_gui.ui.dialogs import goals, loads, properties, transforms, variables
from trussopt_gui.ui.document import Document
from trussopt_gui.ui.widgets import in_background

AT_ONCE = 500
"""Members."""
Condition = Callable[[], bool]


def _next_case(model: Model) -> str:
    return edits.fresh_name(f"case {len(model.load_cases) + 1}", {*model.load_cases, *model.combinations})


class Editing:
    def __init__(self, window: QWidget, document: Document) -> None:
        self.window, self.document = window, document

    def actions_table(self) -> list[Action]:
        groups = (self._edit, self._properties, self._loads, self._partition, self._variables, self._goals)
        return [action for group in groups for action in group()]

    @property
    def nodes(self) -> frozenset[str]:
        return self.document.selection.nodes

    @property
    def members(self) -> frozenset[str]:
        return self.document.selection.members

    def copy(self) -> bool:
        try:
            QGuiApplication.clipboard().setText(edits.copy_text(self.document.model, self.nodes, self.members))
        except TrussError as error:
            self.document.refused.emit(str(error))
            return False
        return True

    def cut(self) -> None:
        if self.copy():
            self.document.edit("Cut", lambda m: edits.delete(m, self.nodes, self.members))

    def paste(self) -> None:
        before = self.document.model
        if self.document.edit("Paste", lambda m: edits.paste_text(m, QGuiApplication.clipboard().text())):
            self.document.select(*edits.added(before, self.document.model))

    def new_substructure(self) -> None:
        name = edits.next_substructure(self.document.model)

        def change(model: Model) -> Model:
            model = edits.add_substructure(model, name)
            return edits.assign_substructure(model, self.members, name) if self.members else model

        if self.document.edit("New Substructure", change):
            self.document.set_view(substructure=name)
            self.document.select()  # so that its colour shows, and the next one does not take the same members

    def add_objective(self, kind: str) -> None:
        if kind == "displacement":
            goals.displacement_objective(self.window, self.document)
        else:
            self.document.edit("Add Objective", lambda m: edits.add_objective(m, edits.checked(Objective, kind=kind)))

    def combination_presets(self) -> None:
        from trussopt_gui.ui.steel.combination_dialog import choose_combinations

        choose_combinations(self.window, self.document)

    def _drawn(self) -> bool:
        return bool(self.document.model.members)

    def _selected(self) -> bool:
        return bool(self.document.selection)

    def _has_members(self, least: int = 1) -> Condition:
        return lambda: len(self.members) >= least

    def _has_nodes(self, least: int = 1, axis: str = "x") -> Condition:
        return lambda: len(self.nodes) >= least and axis in self.document.model.axes

    def _dialog(self, opener: Callable[..., object], *arguments: object) -> Callable[[], object]:
        return partial(opener, self.window, self.document, *arguments)

    def _change(
        self, id: str, text: str, change: Callable[[Model], Model], menu: str, *, slow: bool = False, **more: Any
    ) -> Action:
        """An action that makes one edit, and says so where that changes nothing.

        A `slow` edit of a large model is worked out in the background, and dropped if the model changes meanwhile.
        """
        document = self.document

        def finish(before: Model, edit: Callable[[Model], Model]) -> None:
            if document.model is not before:
                document.refused.emit(f"{text} was not done, as the model changed meanwhile. Try it again.")
            elif document.edit(text, edit):
                unchanged = document.model is before
                document.hinted.emit(f"{text}: {'there was nothing to change' if unchanged else 'done'}.")

        def run() -> None:
            before = document.model
            if not slow or len(before.members) <= AT_ONCE:
                return finish(before, change)
            document.hinted.emit(f"{text}: working…")
            in_background(
                self.window,
                lambda: change(before),
                lambda model: finish(before, lambda _: model),
                lambda error: document.refused.emit(str(error)),
            )

        return Action(id, text, run, menu, **more)

    def _edit(self) -> list[Action]:
        document, dialog = self.document, self._dialog
        history = partial(Action, menu="Edit", toolbar=True, section="history")
        clip = partial(Action, menu="Edit", context=True, section="clipboard", enabled=self._selected)
        shape = partial(Action, menu="Edit", context=True, section="transform", enabled=self._selected)
        join = partial(self._change, menu="Edit", section="join")
        return [
            history(
                "edit.undo",
                "Undo",
                document.undo,
                shortcut="Ctrl+Z",
                icon="mdi6.undo",
                enabled=lambda: bool(document.past),
            ),
            history(
                "edit.redo",
                "Redo",
                document.redo,
                shortcut="Ctrl+Y; Ctrl+Shift+Z",
                icon="mdi6.redo",
                enabled=lambda: bool(document.future),
            ),
            clip("edit.cut", "Cut", self.cut, shortcut="Ctrl+X", icon="mdi6.content-cut"),
            clip("edit.copy", "Copy", self.copy, shortcut="Ctrl+C", icon="mdi6.content-copy"),
            clip("edit.paste", "Paste", self.paste, shortcut="Ctrl+V", icon="mdi6.content-paste", enabled=lambda: True),
            shape("edit.move", "Move…", dialog(transforms.move), icon="mdi6.arrow-all"),
            shape("edit.mirror", "Mirror…", dialog(transforms.mirror), shortcut="Ctrl+M", icon="mdi6.flip-horizontal"),
            shape("edit.array", "Array…", dialog(transforms.array), shortcut="Ctrl+Shift+R", icon="mdi6.dots-grid"),
            shape("edit.rotate", "Rotate…", dialog(transforms.rotate), shortcut="Ctrl+R", icon="mdi6.rotate-left"),
            shape(
                "edit.subdivide",
                "Subdivide…",
                dialog(transforms.subdivide),
                shortcut="Ctrl+B",
                section="join",
                enabled=self._has_members(),
            ),
            join(
                "edit.merge",
                "Merge Nodes",
                lambda m: edits.merge_nodes(m, self.nodes),
                shortcut="Ctrl+J",
                context=True,
                enabled=self._has_nodes(2),
            ),
            join(
                "edit.crossings",
                "Join at Crossings",
                lambda m: edits.split_at_crossings(m, self.members or None),
                slow=True,
                enabled=self._drawn,
            ),
        ]

    def _properties(self) -> list[Action]:
        action = partial(Action, menu="Model", section="properties")
        change = partial(self._change, menu="Model", section="properties")
        return [
            action("model.title", "Name and Description…", self._dialog(properties.title)),
            action("model.units", "Model Units…", self._dialog(properties.units)),
            action("model.material", "Add Material…", self._dialog(properties.material)),
            change(
                "model.space",
                "Make It a Space Truss",
                edits.to_space,
                enabled=lambda: self.document.model.dimension == 2,
            ),
            change(
                "model.plane",
                "Make It a Plane Truss",
                edits.to_plane,
                enabled=lambda: self.document.model.dimension == 3,
            ),
        ]

    def _loads(self) -> list[Action]:
        action = partial(Action, menu="Model/Loads", section="loads")
        support = partial(self._change, menu="Model/Loads", section="supports", context=True, enabled=self._has_nodes())
        return [
            support(
                "loads.pin",
                "Pin",
                lambda m: edits.set_supports(m, self.nodes, m.axes),
                tip="Hold the selected nodes in every direction.",
            ),
            support(
                "loads.roller",
                "Roller",
                lambda m: edits.set_supports(m, self.nodes, edits.gravity(m)[-1]),
                tip="Hold the selected nodes vertically.",
            ),
            support("loads.free", "No Support", lambda m: edits.set_supports(m, self.nodes, "")),
            action(
                "loads.line",
                "Line Load…",
                self._dialog(loads.line_load),
                tip="Along the selected members, lumped to their nodes.",
                shortcut="Ctrl+L",
                context=True,
                enabled=self._has_members(),
            ),
            self._change(
                "loads.case",
                "Add Load Case",
                lambda m: edits.add_load_case(m, _next_case(m)),
                "Model/Loads",
                section="cases",
            ),
            action("loads.combination", "Add Combination…", self._dialog(loads.combination), section="cases"),
            action("loads.presets", "Combinations from a Code…", self.combination_presets, section="cases"),
        ]

    def _partition(self) -> list[Action]:
        document, menu = self.document, "Model/Partition"
        change = partial(self._change, menu=menu)
        return [
            change(
                "partition.suggest",
                "Suggest a Partition",
                suggest_partition,
                slow=True,
                tip="Separate pieces first, then balanced parts that meet at few nodes.",
                icon="mdi6.auto-fix",
                enabled=self._drawn,
            ),
            Action(
                "partition.new",
                "New Substructure",
                self.new_substructure,
                menu,
                "The selected members go into it.",
                "Ctrl+G",
                context=True,
                enabled=self._drawn,
            ),
            change(
                "partition.assign",
                "Add to Substructure",
                lambda m: edits.assign_substructure(m, self.members, document.substructure),
                tip="Put the selected members in the substructure picked in the list.",
                context=True,
                enabled=lambda: bool(self.members) and document.substructure is not None,
            ),
            change(
                "partition.unassign",
                "Take out of Substructure",
                lambda m: edits.assign_substructure(m, self.members, None),
                enabled=self._has_members(),
            ),
        ]

    def _variables(self) -> list[Action]:
        menu = "Model/Variables"
        change = partial(self._change, menu=menu)

        def coordinate(edit: Callable[..., Model], axis: str) -> Callable[[Model], Model]:
            return lambda model: edit(model, self.nodes, axis)

        actions = [
            Action(
                "variables.free",
                "Free Areas…",
                self._dialog(variables.free_areas),
                menu,
                "Let the search size the selected members, or all of them.",
                context=True,
                enabled=self._drawn,
                section="areas",
            ),
            change(
                "variables.share",
                "Share Area",
                lambda m: edits.share_areas(m, self.members),
                tip="One size for all the selected members, across substructures too.",
                icon="mdi6.link-variant",
                context=True,
                enabled=self._has_members(2),
                section="areas",
            ),
            change(
                "variables.fix",
                "Fix Areas",
                lambda m: edits.fix_areas(m, self.members),
                tip="Keep the selected members as they are drawn.",
                enabled=self._has_members(),
                section="areas",
            ),
        ]
        for verb, edit, least, tip in (
            ("Free", edits.free_coordinates, 1, "Let the search move each selected node along {}."),
            ("Share", edits.share_coordinate, 2, "One variable moves all the selected nodes along {}."),
        ):
            actions += [
                change(
                    f"variables.{verb.lower()}_{axis}",
                    f"{verb} {axis}",
                    coordinate(edit, axis),
                    tip=tip.format(axis),
                    context=True,
                    enabled=self._has_nodes(least, axis),
                    section="nodes",
                )
                for axis in AXES
            ]
        return [
            *actions,
            change(
                "variables.fix_nodes",
                "Fix Coordinates",
                lambda m: edits.fix_coordinates(m, self.nodes),
                tip="Keep the selected nodes where they are drawn.",
                enabled=self._has_nodes(),
                section="nodes",
            ),
            change(
                "variables.roles",
                "Group by Role",
                lambda m: group_by_role(m, self.members or None),
                slow=True,
                tip="One size each for top chords, bottom chords, posts and diagonals: of the selection, or of all.",
                enabled=self._drawn,
            ),
            change(
                "variables.symmetry",
                "Link Symmetry",
                link_symmetry,
                slow=True,
                tip="Find the mirror planes, and link mirrored areas and coordinates.",
                enabled=self._drawn,
            ),
        ]

    def _goals(self) -> list[Action]:
        return [
            *(
                Action(
                    f"objective.{key}",
                    kind.title + "…" * (key == "displacement"),
                    partial(self.add_objective, key),
                    menu="Model/Add Objective",
                )
                for key, kind in KINDS.items()
            ),
            *(
                Action(f"limit.{key}", f"{kind.title}…", self._dialog(goals.limit, key), menu="Model/Add Limit")
                for key, kind in goals.LIMITS.items()
            ),
            self._change(
                "model.defaults",
                "Fill In Defaults",
                lambda m: with_defaults(m)[0],
                "Model",
                tip="Add the variables, objectives and limits that Run would assume, so that you can edit them.",
                enabled=self._drawn,
            ),
        ]
