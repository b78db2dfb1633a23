"""One solve against hand statics, and the properties that any solve must have."""

from dataclasses import replace

import numpy as np
import pytest

from fem import static
from tests.fem.trusses import assert_close, girder, random_truss, truss_of

pytestmark = pytest.mark.usefixtures("factorisation")
E = 200e3


def test_a_bracket_by_the_method_of_joints():
    truss = truss_of([(0, 0), (0, 3000), (4000, 0)], [(0, 2), (1, 2)], {0: "xy", 1: "xy"}, {2: (0, -30e3)})
    solution = static.solve(truss, np.array([400.0, 250.0]))
    assert_close(solution.forces, [[-40e3, 50e3]])
    assert_close(solution.reactions, [[(40e3, 0), (-40e3, 30e3), (0, 0)]])
    sag = (40e3 * 4 / 3 * 4000 / 400 + 50e3 * 5 / 3 * 5000 / 250) / E  # by virtual work
    assert_close(solution.displacements[0, 2], (-40e3 * 4000 / (E * 400), -sag))


def test_three_bars_share_a_load_by_their_stiffness():
    xyz, supports = [(-3000, 4000), (0, 4000), (3000, 4000), (0, 0)], dict.fromkeys(range(3), "xy")
    solution = static.solve(truss_of(xyz, [(0, 3), (1, 3), (2, 3)], supports, {3: (0, -1e4)}), np.full(3, 100.0))
    middle = 1e4 / (1 + 2 * 0.8**3)
    assert_close(solution.forces, [[middle * 0.8**2, middle, middle * 0.8**2]])
    assert_close(solution.displacements[0, 3], (0, -middle * 4000 / (E * 100)))


def test_a_tripod():
    feet = [(3000 * np.cos(angle), 3000 * np.sin(angle), 0) for angle in np.radians([10, 130, 250])]
    truss = truss_of(
        [*feet, (0, 0, 4000)], [(0, 3), (3, 1), (2, 3)], dict.fromkeys(range(3), "xyz"), {3: (0, 0, -12e3)}
    )
    solution = static.solve(truss, np.full(3, 100.0))
    assert_close(solution.forces, [[-5000] * 3])
    assert_close(solution.displacements[0, 3], (0, 0, -5000 * 5000 / (E * 100) / 0.8))


@pytest.mark.parametrize("ends", [(0, 1), (1, 0)])
def test_a_hanging_bar_carries_half_its_weight_and_its_support_all(ends):
    truss = truss_of([(0, 0), (0, -5000)], [ends], {0: "xy", 1: "x"}, unit_weight=8e-5, gravity=(0, -1))
    solution = static.solve(truss, np.array([300.0]))
    assert_close(solution.forces, [[60]])
    assert_close(solution.reactions, [[(0, 120), (0, 0)]])


def test_a_truss_held_everywhere_passes_its_loads_to_the_supports():
    solution = static.solve(truss_of([(0, 0), (1, 0)], [(0, 1)], {0: "xy", 1: "xy"}, {1: (3, 4)}), np.ones(1))
    assert not solution.forces.any()
    assert_close(solution.reactions, [[(0, 0), (-3, -4)]])


@pytest.mark.parametrize("bays", [4, 40])
def test_no_loads_and_no_load_cases(bays):
    truss, areas = girder(bays, load=0), np.ones(4 * bays + 1)
    assert not static.solve(truss, areas).forces.any()
    unloaded = replace(truss, loads=truss.loads[:0], gravity=truss.gravity[:0])
    assert static.solve(unloaded, areas).forces.shape == (0, len(areas))


@pytest.mark.parametrize("scale", [1e-3, 1.0, 1e3])
@pytest.mark.parametrize("origin", [0, 2**30])
@pytest.mark.parametrize("ratio", [1, 1e6])
def test_a_girder_of_300_bays_by_the_method_of_sections(ratio, origin, scale):
    truss = girder(300)
    truss = replace(truss, xyz=(truss.xyz + origin) * scale)
    areas = np.where(np.random.default_rng(0).random(len(truss.ends)) < 0.5, 1.0, ratio)
    forces = static.solve(truss, areas).forces[0]
    moments = 500.0 * np.minimum(np.arange(301), np.arange(301)[::-1])  # over the depth
    assert_close(forces[1::4], moments[1:])
    assert_close(forces[2::4], -moments[:-1])
    assert_close(forces[3::4], -np.diff(moments) * 2**0.5)


def test_stiffnesses_too_far_apart_are_refused_and_not_called_a_mechanism():
    truss = girder(4)
    with pytest.raises(static.IllConditioned):
        static.solve(truss, np.where(np.arange(len(truss.ends)) == 7, 1e-20, 1.0))


@pytest.fixture(params=[(2, 12), (3, 12), (2, 90), (3, 60)], ids=str)
def solved(request, factorisation):
    axes, nodes = request.param
    truss, areas = random_truss(nodes + axes, axes, nodes)
    return truss, areas, static.solve(truss, areas)


def test_every_node_is_in_equilibrium(solved):
    truss, areas, solution = solved
    totals = truss.loads + solution.reactions
    for m, (start, end) in enumerate(truss.ends):
        span = truss.xyz[end] - truss.xyz[start]
        pull = solution.forces[:, m, None] * span / np.linalg.norm(span)
        weight = truss.gravity * truss.unit_weight[m] * areas[m] * np.linalg.norm(span) / 2
        totals[:, start] += weight + pull
        totals[:, end] += weight - pull
    assert np.abs(totals).max() < 1e-10 * np.abs(truss.loads).max()
    assert not solution.reactions[:, ~truss.held].any()
    assert not solution.displacements[:, truss.held].any()


def test_the_work_of_one_case_on_another_is_reciprocal(solved):
    work = np.einsum("ina,jna->ij", solved[2].loads, solved[2].displacements)
    assert_close(work, work.T)


def test_turning_and_moving_a_truss_turns_its_response(solved):
    truss, areas, _ = solved
    pinned = replace(truss, held=truss.held & truss.held.all(axis=1, keepdims=True))
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(truss.xyz.shape[1],) * 2))[0]
    turned = replace(pinned, xyz=truss.xyz @ turn + 1e6, loads=truss.loads @ turn, gravity=truss.gravity @ turn)
    before, after = static.solve(pinned, areas), static.solve(turned, areas)
    assert_close(after.forces, before.forces)
    assert_close(after.displacements, before.displacements @ turn)
    assert_close(after.reactions, before.reactions @ turn)


def test_renumbering_and_reversing_change_nothing(solved):
    truss, areas, before = solved
    rng = np.random.default_rng(0)
    nodes, members = rng.permutation(len(truss.xyz)), rng.permutation(len(areas))
    shuffled = replace(
        truss,
        xyz=truss.xyz[nodes],
        held=truss.held[nodes],
        loads=truss.loads[:, nodes],
        ends=np.argsort(nodes)[truss.ends[members, ::-1]],
        modulus=truss.modulus[members],
        unit_weight=truss.unit_weight[members],
    )
    after = static.solve(shuffled, areas[members])
    assert_close(after.forces, before.forces[:, members])
    assert_close(after.displacements, before.displacements[:, nodes])
    assert_close(after.reactions, before.reactions[:, nodes])


@pytest.mark.parametrize(("length", "force"), [(1e-3, 1e-6), (1 / 25.4, 1 / 4448.2), (1e6, 1e-9), (1e-9, 1e9)])
def test_a_change_of_units_scales_the_response(solved, length, force):
    truss, areas, before = solved
    converted = replace(
        truss,
        xyz=truss.xyz * length,
        loads=truss.loads * force,
        modulus=truss.modulus * force / length**2,
        unit_weight=truss.unit_weight * force / length**3,
    )
    after = static.solve(converted, areas * length**2)
    assert_close(after.forces, before.forces * force)
    assert_close(after.displacements, before.displacements * length)
