"""What a truss asks of its members when all have one size. Default bounds and first sizes come from it.

With one area A throughout, the forces of the loads don't depend on A, and those of self-weight grow with it.
So one solve tells whether any A meets the limits.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from fem.mechanism import Mechanism
from fem.static import IllConditioned, solve
from fem.truss import Truss
from trussopt_gui.model.geometry import connectivity, coordinates
from trussopt_gui.model.schema import Combination, Model
from trussopt_gui.model.steel import codes
from trussopt_gui.model.steel.sections import Section
from trussopt_gui.model.units import weight_of_unit_mass

NOMINAL_STRAIN = 1 / 600
"""Stands in for the strength of a material that states none. Structural steel yields near it."""


class Demand:
    """Make one with `demand_of`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.materials = [model.materials[member.material] for member in model.members.values()]
        self.modulus = np.array([material.youngs_modulus for material in self.materials])
        solution = solve(self._truss(), np.ones(len(model.members)))
        self.lengths = solution.lengths
        self.forces = self._combined(solution.forces, "ultimate")
        """(2, cases, members) under the loads, and under the self-weight of a unit area."""
        self.movements = self._combined(solution.displacements, "service")
        """(2, cases, nodes, axes) likewise, for a unit area."""

    def _truss(self) -> Truss:
        model = self.model
        row, count = {node: row for row, node in enumerate(model.nodes)}, len(model.load_cases)
        loads, gravity = np.zeros((2 * count, len(row), model.dimension)), np.zeros((2 * count, model.dimension))
        for index, case in enumerate(model.load_cases.values()):
            if case.loads:
                loads[index, [row[node] for node in case.loads]] = list(case.loads.values())
            if case.self_weight:
                gravity[count + index, model.axes.index(case.self_weight[-1])] = -1 if "-" in case.self_weight else 1
        held = np.array([[axis in model.supports.get(node, "") for axis in model.axes] for node in model.nodes])
        weight = np.array([material.density for material in self.materials]) * weight_of_unit_mass(model.units)
        return Truss(coordinates(model), connectivity(model), self.modulus, held, loads, weight, gravity)

    def _combined(self, by_case: np.ndarray, state: str) -> np.ndarray:
        cases = self.model.load_cases
        mixes = self.model.combinations.values() or [Combination(factors={name: 1.0}) for name in cases]
        rows = [[mix.factors.get(name, 0.0) for name in cases] for mix in mixes if mix.state in (None, state)]
        factors = np.array(rows).reshape(-1, len(cases))
        return np.array([np.tensordot(factors, half, axes=1) for half in np.split(by_case, 2)])

    def least_area(self) -> float | None:
        """The least area that meets the stress, Euler and displacement limits, and the materials' strength.

        None where there is no load but self-weight. A limit that self-weight alone exceeds is passed over.
        """
        limits, (loaded, weight) = self.model.limits, self.forces
        strength = np.array([m.yield_strength or NOMINAL_STRAIN * m.youngs_modulus for m in self.materials])
        needs = [_needed(abs(loaded), strength - abs(weight))]
        for stress in limits.stress:
            rows = _among(self.model.members, stress.members)
            for sign, allowed in ((1, stress.tension), (-1, stress.compression)):
                if allowed:
                    needs.append(_needed(sign * loaded[:, rows], allowed - sign * weight[:, rows]))
        for euler in limits.buckling:
            rows = _among(self.model.members, euler.members)
            stiffness = euler.k * self.modulus[rows] / self.lengths[rows] ** 2
            push, own = np.maximum(-loaded[:, rows], 0) / stiffness, np.maximum(-weight[:, rows], 0) / stiffness
            needs.append((own / 2 + np.sqrt(own**2 / 4 + push)).max(initial=0))
        needs += (_needed(abs(moves[0]), most - abs(moves[1])) for moves, most in self._limited_movements())
        least = float(max(needs))
        return least if 0 < least < math.inf else None

    def passes(self, section: Section) -> bool:
        """Whether the truss meets its code checks and displacement limits in this section. It has one material."""
        forces = self.forces[0] + section.area * self.forces[1]
        for limit in self.model.limits.code:
            rows = _among(self.model.members, limit.members)
            constants = np.array(codes.constants(limit, section, self.materials[0], self.model.units))
            tension, compression, slenderness = codes.resistances(limit, constants, self.lengths[rows])
            if (slenderness > 1).any() or (forces[:, rows] > tension).any() or (-forces[:, rows] > compression).any():
                return False
        return all((abs(moves[0] / section.area + moves[1]) <= most).all() for moves, most in self._limited_movements())

    def _limited_movements(self) -> Iterator[tuple[np.ndarray, float]]:
        for limit in self.model.limits.displacement:
            at_nodes = self.movements[:, :, _among(self.model.nodes, limit.nodes)]
            yield at_nodes[..., _among(self.model.axes, limit.axes)], limit.max


def demand_of(model: Model) -> Demand | None:
    """None for a truss that can't be solved yet."""
    points = model.nodes
    if not (model.members and model.load_cases and model.supports):
        return None
    if any(points[member.nodes[0]] == points[member.nodes[1]] for member in model.members.values()):
        return None
    try:
        return Demand(model)
    except (Mechanism, IllConditioned):
        return None


def _among(names: Iterable[str], listed: Iterable[str] | None) -> slice | np.ndarray:
    if listed is None:
        return slice(None)
    wanted = set(listed)
    return np.array([name in wanted for name in names])


def _needed(demand: np.ndarray, room: np.ndarray) -> float:
    return float((demand / np.where(room > 0, room, np.inf)).max(initial=0))
