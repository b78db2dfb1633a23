"""Selecting, moving, supports, loads and partitioning."""

import random

import pytest
from PySide6.QtTest import QTest

from tests.ui.canvas_driver import CTRL, LEFT, MIDDLE, PLAIN, RIGHT, SHIFT, Driver, triangle, tripod, truss
from trussopt_gui.formats.model_file import model_from_dict, model_to_dict
from trussopt_gui.ui.canvas.gestures import TOOLS
from trussopt_gui.ui.document import Selection


def chosen(user):
    return user.document.selection.nodes | user.document.selection.members


def test_clicks_select_add_toggle_and_clear(qtbot):
    user = Driver(qtbot, triangle())
    user.click((4, 3), off=(4, 3))
    user.click((2, 0), keys=SHIFT)
    assert chosen(user) == {"c", "ab"}
    user.click((4, 3), keys=CTRL)
    assert chosen(user) == {"ab"}
    user.click((4, 1))
    assert not chosen(user)


def test_a_box_takes_what_is_inside_rightwards_and_what_it_touches_leftwards(qtbot):
    user = Driver(qtbot, triangle())
    user.drag((-0.5, 3.3), (4.5, -0.5))
    assert chosen(user) == {"a", "c", "ac"}
    user.drag((3, 1), (2.5, -0.5))
    assert chosen(user) == {"ab"}


def test_a_drag_is_one_undo_step_and_a_tremble_is_none(qtbot):
    user = Driver(qtbot, triangle())
    user.drag((4, 3), (4.02, 3.02))
    assert not user.document.past
    user.drag((4, 3), (4.5, 2.5), (5.01, 2.01))
    assert user.model.nodes["c"] == (5000, 2000) and len(user.document.past) == 1


def test_esc_puts_a_dragged_node_back_with_its_analysis(qtbot):
    user = Driver(qtbot, triangle())
    user.drag((4, 3), (4, 2), release=False)
    assert user.settle().forces[0, 0] == pytest.approx(12000)  # P L / 4 h
    assert user.model.nodes["c"] == (4000, 3000)
    user.key("Escape")
    user.release((4, 2))
    assert not user.document.past
    assert user.settle().forces[0, 0] == pytest.approx(8000)


def test_a_distance_typed_in_mid_drag_goes_the_way_of_the_drag(qtbot):
    user = Driver(qtbot, triangle())
    user.drag((4, 3), (6, 3), release=False)
    user.type("1", enter=False)
    user.release((6, 3))
    user.type(".25")
    assert user.model.nodes["c"] == (5250, 3000) and len(user.document.past) == 1


def test_a_node_dropped_on_another_merges_and_keeps_its_load(qtbot):
    nodes = {"a": (0, 0), "b": (4, 0), "c": (6, 2), "d": (8, 0)}
    user = Driver(qtbot, truss(nodes, "ab cd", load_cases={"dead": {"loads": {"c": [0, -5]}}}))
    user.drag((6, 2), (4.03, 0.03))
    assert user.points == {(0, 0), (4, 0), (8, 0)} and len(user.model.nodes) == 3
    assert [user.model.nodes[node] for node in user.model.load_cases["dead"].loads] == [(4000, 0)]


def test_dragging_a_member_typing_and_nudging_move_both_ends(qtbot):
    user = Driver(qtbot, triangle())
    user.drag((2, 0), (2, 1))
    user.type("@0.5, 0")
    assert user.points == {(0.5, 1), (8.5, 1), (4, 3)}
    user.key("Up")
    user.key("Left", SHIFT)
    assert user.points == {(0.45, 1.5), (8.45, 1.5), (4, 3)}


def test_double_click_on_a_node_edits_its_coordinates(qtbot):
    user = Driver(qtbot, triangle())
    QTest.mouseDClick(user.canvas, LEFT, PLAIN, user.at((4, 3)))
    assert user.canvas.entry.field.selectedText() == "4, 3"
    user.type("4.1, 2.75")
    assert user.model.nodes["c"] == (4100, 2750)


def test_right_click_selects_and_asks_for_a_menu_but_a_right_drag_pans(qtbot):
    user = Driver(qtbot, triangle())
    asked = []
    user.canvas.context_requested.connect(asked.append)
    target = user.at((5, 1))
    user.drag((4, 3), (5, 1), button=RIGHT)
    assert (user.at((4, 3)) - target).manhattanLength() <= 1 and not asked
    user.click((4, 3), button=RIGHT)
    assert asked == [user.canvas.mapToGlobal(user.at((4, 3)))]
    user.run("edit.delete")
    assert list(user.model.members) == ["ab"]


@pytest.mark.parametrize(
    ("model", "node", "point", "kinds"),
    [
        (triangle(), "c", (4, 3), ["xy", "y", "x", None]),
        (tripod(), "d", (0, 0, 4), ["xyz", "z", "yz", "xz", "xy", None]),
    ],
)
def test_supports_cycle(qtbot, model, node, point, kinds):
    user = Driver(qtbot, model, "support")
    for kind in kinds:
        user.click(point)
        assert user.model.supports.get(node) == kind


@pytest.mark.parametrize(
    ("text", "force"),
    [("5", (0, -5000)), ("-5", (0, -5000)), ("3, 4", (3000, 4000)), ("2,5 kN", (0, -2500)), ("2<180", (-2000, 0))],
)
def test_typed_loads(qtbot, text, force):
    user = Driver(qtbot, triangle(), "load")
    user.click((4, 3))
    assert user.canvas.entry.field.selectedText() == "12"
    user.type(text)
    assert user.model.load_cases["dead"].loads == {"c": force} and len(user.document.past) == 1


def test_an_ambiguous_load_is_refused_and_zero_removes(qtbot):
    user = Driver(qtbot, triangle(), "load")
    user.click((4, 3))
    user.type("3,4")
    assert "two ways" in user.canvas.entry.problem.text()
    user.key("Escape")
    assert user.canvas.scene.model is user.model and not user.document.past
    user.click((4, 3))
    user.type("0")
    assert not user.model.load_cases["dead"].loads


def test_clicking_on_loads_each_node_in_the_case_on_show(qtbot):
    user = Driver(qtbot, triangle(load_cases={"dead": {}, "snow": {}}), "load")
    user.document.set_view(case="snow")
    user.click((0, 0))
    user.type("7", enter=False)
    user.click((4, 3), (8, 0))
    user.key("Return")
    assert user.model.load_cases["snow"].loads == dict.fromkeys("acb", (0, -7000))
    assert not user.model.load_cases["dead"].loads


def test_painting_makes_a_substructure_in_one_step_and_ctrl_erases(qtbot):
    user = Driver(qtbot, triangle(), "paint")
    user.drag((0.5, 1.5), (7.5, 1.5))
    assert user.document.step == "partition" and len(user.document.past) == 1
    assert set(user.model.substructures[user.document.substructure]) == {"ac", "bc"}
    user.click((2, 1.5), keys=CTRL)
    assert user.model.substructures[user.document.substructure] == ("bc",)
    user.document.set_view(step="goals")
    assert user.canvas.tool == "select"


def test_a_lasso_takes_members_from_another_substructure(qtbot):
    user = Driver(qtbot, triangle(substructures={"roof": ["ab", "ac", "bc"], "tie": []}), "lasso")
    user.document.set_view(substructure="tie")
    user.drag((3, 1), (5, 1), (5, -0.5), (3, -0.5))
    assert user.model.substructures == {"roof": ("ac", "bc"), "tie": ("ab",)}


def test_in_space_the_node_in_front_is_picked_and_drags_keep_their_depth(qtbot):
    user = Driver(qtbot, tripod())
    user.run("view.plan")
    user.click((0, 0, 0))
    assert user.document.selection == Selection(frozenset("d"))
    user.drag((0, 0, 0), (2, 3, 0))
    assert user.model.nodes["d"] == (2000, 3000, 4000)


@pytest.mark.parametrize(("model", "seed"), [(triangle(), 1), (tripod(), 2), (truss({}), 3)])
def test_random_use_never_raises_and_leaves_a_valid_model(qtbot, model, seed):
    user, rng = Driver(qtbot, model), random.Random(seed)

    def point():
        return [rng.choice((0, 2, 3, 4, 8)) for _ in range(model.dimension)]

    moves = [
        *[lambda: user.click(point(), keys=rng.choice((PLAIN, PLAIN, SHIFT, CTRL)))] * 5,
        *[lambda: user.drag(point(), point(), point())] * 2,
        lambda: user.drag(point(), point(), release=False),
        lambda: user.release(point()),
        lambda: user.drag(point(), point(), button=rng.choice((RIGHT, MIDDLE))),
        lambda: user.key(rng.choice(("Escape", "Return", "Up", "Left"))),
        lambda: user.type(rng.choice(("1, 2", "@1<90", "3", "0", "1e308, 1", "2, 1, 3", "-")), rng.random() < 0.7),
        *[lambda: user.canvas.set_tool(rng.choice(list(TOOLS)))] * 2,
        lambda: rng.choice([action for action in user.canvas.actions_table() if action.enabled()]).run(),
        lambda: rng.choice((user.document.undo, user.document.redo))(),
    ]
    for turn in range(300):
        rng.choice(moves)()
        if turn % 4 == 0:
            user.canvas.grab()
    user.release(point())
    assert user.model != model or user.document.future
    assert model_from_dict(model_to_dict(user.model)) == user.model
