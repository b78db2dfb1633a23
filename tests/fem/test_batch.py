"""The compiled kernel against its numpy twin."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from fem.batch import BatchSolver, solve_plainly
from tests.fem.trusses import assert_close, girder, random_truss, truss_of


def population(truss, count, seed=0):
    rng = np.random.default_rng(seed)
    areas = np.exp(rng.uniform(4, 8, (len(truss.ends), count)))
    return areas, truss.xyz[..., None] + rng.normal(0, 30, (*truss.xyz.shape, count))


def assert_twins(truss, areas, xyz):
    response, solved = BatchSolver(truss).solve(areas, xyz)
    points = np.repeat(truss.xyz[..., None], areas.shape[1], axis=2) if xyz is None else xyz
    assert solved.all()
    for ours, twin in zip(response, solve_plainly(truss, areas, points), strict=True):
        assert_close(np.broadcast_to(ours, twin.shape), twin)


@pytest.mark.parametrize("moving", [False, True])
@pytest.mark.parametrize("count", [1, 16, 37])
@pytest.mark.parametrize(("axes", "nodes"), [(2, 12), (3, 12), (2, 70), (3, 45)])
def test_the_kernel_matches_its_twin(axes, nodes, count, moving):
    truss, _ = random_truss(count, axes, nodes)
    areas, xyz = population(truss, count)
    assert_twins(truss, areas, xyz if moving else None)


@pytest.mark.parametrize("seed", range(30))
def test_any_pattern_of_supports_and_load_cases(seed):
    rng = np.random.default_rng(seed)
    truss, _ = random_truss(seed, 2 + seed % 2, int(rng.integers(7, 25)))
    cases = rng.integers(3, size=1 + seed % 7)
    held = truss.held | (rng.random(truss.held.shape) < seed / 50)
    truss = replace(truss, held=held, loads=truss.loads[cases], gravity=truss.gravity[cases])
    assert_twins(truss, *population(truss, 3))


def test_doubled_members_and_a_truss_held_everywhere():
    for supports in ({0: "xy", 1: "y"}, {0: "xy", 1: "xy"}):
        truss = truss_of([(0, 0), (1000, 0)], [(0, 1), (1, 0)], supports, {1: (5, 5)})
        assert_twins(truss, np.array([[1.0], [3.0]]), None)


def test_no_designs_and_no_load_cases():
    truss, _ = random_truss(0, 2)
    for xyz in (None, population(truss, 0)[1]):
        response, solved = BatchSolver(truss).solve(population(truss, 0)[0], xyz)
        assert (response.forces.shape, solved.shape) == ((3, len(truss.ends), 0), (0,))
    unloaded = replace(truss, loads=truss.loads[:0], gravity=truss.gravity[:0])
    response, solved = BatchSolver(unloaded).solve(*population(truss, 2))
    assert response.forces.shape == (0, len(truss.ends), 2)
    assert solved.all()


@pytest.mark.parametrize("count", [16, 20])
def test_arrays_of_any_layout_and_type(count):
    truss, _ = random_truss(0, 3)
    areas, xyz = population(truss, 2 * count)
    assert_twins(truss, areas[:, ::2], np.asfortranarray(xyz[..., :count]))
    assert_twins(truss, np.broadcast_to(areas[:, :1], (len(areas), count)), None)
    assert_twins(truss, areas[:, :count].astype(int), None)


def test_arrays_of_the_wrong_shape_never_reach_the_kernel():
    truss, _ = random_truss(0, 3)
    areas, xyz = population(truss, 16)
    for wrong in ((areas[1:], xyz), (areas, xyz[1:]), (areas, xyz[:, :2]), (areas, xyz[..., :3])):
        with pytest.raises(ValueError, match="shape"):
            BatchSolver(truss).solve(*wrong)


@pytest.mark.parametrize("moving", [False, True])
def test_a_design_has_the_same_bits_in_any_batch_and_thread(moving):
    truss, _ = random_truss(0, 3, 30)
    solver, (areas, xyz) = BatchSolver(truss), population(truss, 50)
    whole = solver.solve(areas, xyz if moving else None)[0].forces
    picks = [[7], list(range(3, 40)), list(range(49, -1, -1))] * 4
    with ThreadPoolExecutor(3) as pool:
        parts = pool.map(lambda pick: solver.solve(areas[:, pick], xyz[..., pick] if moving else None)[0].forces, picks)
    for pick, part in zip(picks, parts, strict=True):
        np.testing.assert_array_equal(part, whole[..., pick])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("load", [(0, -1), (1, 0), (0, 0)])
@pytest.mark.parametrize("turn", [0.0, 0.3, 1.1, np.pi / 2])
def test_a_mechanism_or_zero_length_is_unsolved_and_disturbs_no_other(turn, load):
    apexes = [(1000, 500), (1000, 0), (700, 1e-10), (0, 0), (np.nan, 0), (1000, -5), *[(900, 300)] * 20]
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    xyz = np.stack([np.array([(0, 0), apex, (2000, 0)]) @ rotation for apex in apexes], axis=-1)
    truss = truss_of(xyz[..., 0], [(0, 1), (1, 2)], {0: "xy", 2: "xy"}, {1: load})
    areas = np.ones((2, len(apexes)))
    response, solved = BatchSolver(truss).solve(areas, xyz)
    assert np.flatnonzero(~solved).tolist() == [1, 2, 3, 4]
    assert_close(response.forces[..., solved], solve_plainly(truss, areas[:, solved], xyz[..., solved]).forces)


def test_zero_length_between_supports_is_unsolved():
    truss = truss_of([(0, 0), (0, 0), (1, 0)], [(0, 1), (1, 2)], {0: "xy", 1: "xy", 2: "y"}, {2: (1, 0)})
    assert not BatchSolver(truss).solve(np.ones((2, 1)))[1].any()


def test_a_slender_girder_with_far_apart_areas_is_solved():
    truss = girder(100)
    areas = np.where(np.random.default_rng(0).random((len(truss.ends), 16)) < 0.5, 1.0, 1e4)
    response, solved = BatchSolver(truss).solve(areas)
    assert solved.all()
    assert_close(response.forces[0, 4 * 49 + 1], [500.0 * 50] * 16, 1e-5)


def test_a_shape_within_a_hair_of_a_mechanism_or_zero_length_is_unsolved_whatever_the_areas():
    apexes = [(1000, 500), (1000, 3), (1000, 0.01), (0, 0.1), (0, 1e-4)]
    xyz = np.stack([np.array([(0, 0), apex, (2000, 0)], dtype=float) for apex in apexes], axis=-1)
    solver = BatchSolver(truss_of(xyz[..., 0], [(0, 1), (1, 2)], {0: "xy", 2: "xy"}, {1: (0, -1)}))
    for areas in ([[1.0], [1.0]], [[1.0], [1e-6]]):
        assert solver.solve(np.repeat(areas, len(apexes), axis=1), xyz)[1].tolist() == [True, True, False, True, False]


def test_a_slender_girder_may_change_its_shape():
    truss = girder(1000)
    xyz = truss.xyz[..., None] * np.array([[1, 1], [1, 0.5]])
    assert BatchSolver(truss).solve(np.ones((len(truss.ends), 2)), xyz)[1].all()
