"""A model's objectives as functions of a response. The analysis and the search both use these.

A measure gives *rows*, and its objective is the largest row. Where it is `summed`, each row is first added up over
the pieces of the structure. Every formula also takes a complex response, as those of `limits` do.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.response import Response
from trussopt_gui.model.objectives import KINDS
from trussopt_gui.model.schema import Objective
from trussopt_gui.study.structure import Structure


class Measure(NamedTuple):
    rows: Callable[[Response], np.ndarray]
    """Gives (rows, designs)."""
    summed: int
    """How many rows it gives if they are summed, or else 0."""


def _by_mass(structure: Structure, objective: Objective) -> Measure:
    key = KINDS[objective.kind].material_key
    rate = structure.density * ([getattr(material, key) for material in structure.materials] if key else 1.0)
    return Measure(lambda r: (rate[:, None] * r.lengths * r.areas).sum(axis=0, keepdims=True), 1)


def _displacement(structure: Structure, objective: Objective) -> Measure:
    cases = np.flatnonzero(structure.service)
    rows = structure.rows_of_nodes(objective.nodes)
    where = np.ix_(cases, rows[~structure.truss.held[rows].all(axis=1)], structure.axis_columns(objective.axes))
    count = len(structure.model.nodes if objective.nodes is None else set(objective.nodes))

    def lengths(response: Response) -> np.ndarray:
        moved = response.displacements[where]
        return np.sqrt((moved * moved).sum(axis=2))

    if objective.reduce == "mean":
        return Measure(lambda r: lengths(r).sum(axis=1) / count, len(cases))
    return Measure(lambda r: lengths(r).reshape(-1, r.forces.shape[-1]), 0)


def _compliance(structure: Structure, _: Objective) -> Measure:
    """Loads times displacements equal the sum of N²L/EA, self-weight included."""
    cases, modulus = np.flatnonzero(structure.service), structure.truss.modulus[:, None]
    return Measure(lambda r: (r.forces[cases] ** 2 * (r.lengths / (modulus * r.areas))).sum(axis=1), len(cases))


def _stress(structure: Structure, _: Objective) -> Measure:
    def magnitudes(response: Response) -> np.ndarray:
        stresses = response.forces[structure.ultimate] / response.areas
        return (stresses * np.sign(stresses.real)).reshape(-1, stresses.shape[-1])

    return Measure(magnitudes, 0)


MEASURES: dict[str, Callable[[Structure, Objective], Measure]] = {
    "mass": _by_mass,
    "cost": _by_mass,
    "carbon": _by_mass,
    "displacement": _displacement,
    "compliance": _compliance,
    "stress": _stress,
}
"""Every kind of objective but `sections`, which is counted from the sizes with no solve."""
