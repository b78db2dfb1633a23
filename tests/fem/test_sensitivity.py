"""Exact derivatives against finite differences and closed forms."""

import numpy as np
import pytest

from fem import static
from fem.sensitivity import differentiate
from tests.fem.trusses import assert_close, random_truss, truss_of


def difference(truss, areas, xyz, d_areas, d_xyz, step=1e-2):
    """A fourth-order central difference of lengths, forces and displacements."""
    weights = {-2: 1, -1: -8, 1: 8, 2: -1}
    near = {k: static.solve(truss, areas + k * step * d_areas, xyz + k * step * d_xyz) for k in weights}
    return {
        name: sum(weight * getattr(near[k], name) for k, weight in weights.items()) / (12 * step)
        for name in ("lengths", "forces", "displacements")
    }


@pytest.mark.parametrize("self_weight", [False, True])
@pytest.mark.parametrize("varied", ["areas", "coordinates", "both"])
@pytest.mark.parametrize(("axes", "nodes"), [(2, 12), (3, 12), (2, 70), (3, 45)])
def test_derivatives_match_finite_differences(axes, nodes, varied, self_weight):
    truss, areas = random_truss(nodes, axes, nodes, self_weight=self_weight)
    rng = np.random.default_rng(1)
    xyz = truss.xyz + rng.normal(0, 20, truss.xyz.shape)
    d_areas = rng.normal(0, 10, (len(areas), 4)) * (varied != "coordinates")
    d_xyz = rng.normal(0, 3, (*xyz.shape, 4)) * (varied != "areas")

    value, slopes = differentiate(truss, areas, xyz, d_areas, None if varied == "areas" else d_xyz)

    solution = static.solve(truss, areas, xyz)
    assert_close(value.areas[:, 0], areas)
    assert_close(slopes.areas, d_areas)
    for v in range(4):
        for name, expected in difference(truss, areas, xyz, d_areas[:, v], d_xyz[..., v]).items():
            assert_close(getattr(value, name)[..., 0], getattr(solution, name))
            if name == "lengths" and varied == "areas":
                assert not slopes.lengths.any()
            else:
                assert_close(getattr(slopes, name)[..., v], expected, 1e-7)


def test_a_hanging_bar_has_the_closed_form():
    area, length, load, modulus, unit_weight = 300.0, 5000.0, 2000.0, 200e3, 7.7e-5
    truss = truss_of(
        [(0, 0), (0, -length)], [(0, 1)], {0: "xy", 1: "x"}, {1: (0, -load)}, modulus, unit_weight, (0, -1)
    )
    longer = np.zeros((2, 2, 2))
    longer[1, 1, 1] = -1

    _, slopes = differentiate(truss, np.array([area]), truss.xyz, np.array([[1.0, 0.0]]), longer)

    # N = P + γAL/2, and the sag is PL/EA + γL²/2E.
    assert slopes.forces[0, 0] == pytest.approx([unit_weight * length / 2, unit_weight * area / 2], rel=1e-10)
    sag = [-load * length / (modulus * area**2), load / (modulus * area) + unit_weight * length / modulus]
    assert -slopes.displacements[0, 1, 1] == pytest.approx(sag, rel=1e-10)


def test_areas_move_no_force_in_a_determinate_truss():
    truss, areas = random_truss(3, 3, extra=0, self_weight=False)
    value, slopes = differentiate(truss, areas, truss.xyz, np.diag(areas), None)
    assert np.abs(slopes.forces).max() < 1e-8 * np.abs(value.forces).max()
    assert_close(slopes.displacements.sum(axis=-1), -value.displacements[..., 0])


@pytest.mark.parametrize("nodes", [12, 70])
def test_no_variables_give_empty_derivatives(nodes):
    truss, areas = random_truss(0, 2, nodes)
    _, slopes = differentiate(truss, areas, truss.xyz, np.zeros((len(areas), 0)), np.zeros((nodes, 2, 0)))
    assert slopes.forces.shape == (3, len(areas), 0)
    assert slopes.displacements.shape == (3, nodes, 2, 0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("apex", [(1000, 0), (0, 0), (700, 1e-9)], ids=["flat", "zero length", "flat to round-off"])
@pytest.mark.parametrize("turn", [0.0, 0.3, 1.1])
def test_a_design_that_cannot_be_solved_raises(apex, turn):
    truss = truss_of([(0, 0), (1000, 500), (2000, 0)], [(0, 1), (1, 2)], {0: "xy", 2: "xy"}, {1: (0, -1)})
    xyz = np.array([(0, 0), apex, (2000, 0)]) @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    with pytest.raises(np.linalg.LinAlgError):
        differentiate(truss, np.ones(2), xyz, np.eye(2), None)
