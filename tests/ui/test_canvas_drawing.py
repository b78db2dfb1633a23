"""Drawing, snapping and typing."""

import math

import pytest
from PySide6.QtTest import QTest

from tests.ui.canvas_driver import LEFT, MIDDLE, RIGHT, SHIFT, Driver, triangle, tripod, truss


def test_a_chain_of_clicks_draws_a_triangle_on_the_grid(qtbot):
    user = Driver(qtbot, truss({}), "member")
    user.click((0, 0), (8, 0), (4, 3), (0, 0), off=(3, -2))
    assert user.points == {(0, 0), (8, 0), (4, 3)}
    assert len(user.model.members) == len(user.document.past) == 3


@pytest.mark.parametrize("end", ["Escape", "Return", "right click", "same node"])
def test_ending_a_chain_starts_the_next_afresh(qtbot, end):
    user = Driver(qtbot, truss({}), "member")
    user.click((0, 0), (4, 0))
    if " " in end:
        user.click((4, 0), button=RIGHT if end == "right click" else LEFT)
    else:
        user.key(end)
    user.click((0, 2), (4, 2))
    assert len(user.model.members) == 2


def test_a_first_click_alone_leaves_nothing_and_esc_then_drops_the_tool(qtbot):
    user = Driver(qtbot, truss({}), "member")
    user.click((1, 1))
    user.key("Escape")
    assert (user.model.nodes, user.canvas.tool) == ({}, "member")
    user.key("Escape")
    assert user.canvas.tool == "select"


def test_a_drag_draws_one_member(qtbot):
    user = Driver(qtbot, truss({}), "member")
    user.drag((0, 0), (1, 1), (3, 2))
    user.click((6, 0))
    assert user.points == {(0, 0), (3, 2)}


def test_a_chain_survives_a_pan_but_not_an_undo(qtbot):
    user = Driver(qtbot, truss({}), "member")
    user.click((0, 0), (4, 0))
    user.drag((2, 2), (3, 3), button=MIDDLE)
    user.click((4, 3))
    assert len(user.model.members) == 2
    user.document.undo()
    user.click((6, 3))
    assert user.points == {(0, 0), (4, 0)}


@pytest.mark.parametrize(
    ("text", "end"),
    [
        ("3.2 m", (4.2, 1)),
        ("12'6\"", (4.81, 1)),
        ("2,5; 4", (2.5, 4)),
        ("@3, 4", (4, 5)),
        ("@2<30", (1 + math.sqrt(3), 2)),
        ("450 mm, -2", (0.45, -2)),
    ],
)
def test_typed_points(qtbot, text, end):
    user = Driver(qtbot, truss({}), "member")
    user.type("1, 1")
    user.hover((7, 1), off=(0, 3))
    user.type(text)
    [member] = user.model.members.values()
    assert user.model.nodes[member.nodes[1]] == pytest.approx([1000 * value for value in end])
    assert user.canvas.hasFocus() and user.canvas.gesture.under_way


def test_a_length_typed_twice_goes_on_the_same_way_past_the_pointer(qtbot):
    user = Driver(qtbot, truss({}), "member")
    user.click((0, 0))
    user.hover((2, 0))
    user.type("3")
    user.type("3")
    assert user.points == {(0, 0), (3, 0), (6, 0)}


def test_what_cannot_be_read_stays_in_the_field_with_its_reason(qtbot):
    user = Driver(qtbot, truss({}), "node")
    user.type("3 kN, 4")
    assert user.canvas.entry.isVisible() and "not a unit of length" in user.canvas.entry.problem.text()
    user.key("Escape")
    assert not user.canvas.entry.isVisible() and not user.model.nodes and user.canvas.tool == "node"


def test_a_point_typed_out_of_view_is_brought_into_it(qtbot):
    user = Driver(qtbot, triangle(), "node")
    user.type("90, 40")
    assert user.canvas.rect().contains(user.at((90, 40))) and user.canvas.rect().contains(user.at((0, 0)))


@pytest.mark.parametrize(
    ("near", "kind", "members"),
    [((3.565, 1.685), "midpoint", 3), ((2.14 * 7.13 / 3.37, 2.14), "crossing", 4), ((7.13, 0.77), "aligned", 2)],
)
def test_snaps_are_exact_off_the_grid_and_split_members(qtbot, near, kind, members):
    nodes = {"a": (0, 0), "b": (7.13, 3.37), "c": (1, 2.14), "d": (6, 2.14), "e": (-1, 0.77)}
    user = Driver(qtbot, truss(nodes, "ab cd"), "node")
    user.hover(near, off=(2, 1))
    assert user.canvas.gesture.snap.kind == kind
    user.click(near, off=(2, 1))
    assert list(user.model.nodes.values())[-1] == pytest.approx([1000 * value for value in near], abs=1e-8)
    assert len(user.model.members) == members


def test_drawing_onto_a_member_splits_it_at_a_round_place(qtbot):
    user = Driver(qtbot, triangle(), "member")
    user.click((4, 3), (3, 0), off=(2, 2))
    assert (3, 0) in user.points and len(user.model.members) == 5


def test_shift_keeps_to_an_axis(qtbot):
    user = Driver(qtbot, truss({}), "member")
    user.click((1, 1))
    user.click((6, 2.5), keys=SHIFT)
    assert user.points == {(1, 1), (6, 1)}


def test_the_grid_is_round_in_feet_when_feet_are_shown(qtbot):
    user = Driver(qtbot, truss({}), "node")
    user.document.set_view(unit_system="US")
    user.click((3.05, 1.55))
    assert user.points == {(3.048, 1.524)}


def test_drawing_on_a_raised_work_plane(qtbot):
    user = Driver(qtbot, tripod(), "member")
    QTest.mouseClick(user.control("level"), LEFT)
    user.control("level").selectAll()
    user.type("4")
    user.click((0, 0, 4), (5, 0, 4), (6, 0, 0))
    assert (5, 0, 4) in user.points and (len(user.model.nodes), len(user.model.members)) == (5, 5)


def test_in_plan_a_node_behind_the_work_plane_only_lines_up(qtbot):
    user = Driver(qtbot, tripod(), "node")
    user.document.select(["d"])
    user.run("draw.plane")
    QTest.mouseClick(user.control("view.plan"), LEFT)
    user.click((6, 0, 0), off=(2, 2))
    assert (6, 0, 4) in user.points


def test_members_that_cross_only_on_the_screen_give_no_crossing(qtbot):
    nodes = {"a": (0, 0, 0), "b": (7, 7, 0), "c": (0, 4, 2), "d": (4, 0, 2)}
    user = Driver(qtbot, truss(nodes, "ab cd"), "node")
    user.canvas.camera.elevation = 89.9
    user.canvas.fit()
    user.hover((2, 2, 0))
    assert user.canvas.gesture.snap.kind == "midpoint"
