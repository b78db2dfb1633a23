"""A model solved as drawn, and checked against its limits."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from trussopt_gui.model.schema import Model

FEASIBLE = 1 + 1e-6
"""The largest utilization of a feasible design."""


class Governing(NamedTuple):
    """One limit at one member or node, in its worst case."""

    limit: str
    """In words, such as `compressive stress` or `y displacement`."""
    on: str
    """`member` or `node`."""
    item: str
    case: str
    utilization: float


@dataclass(frozen=True, eq=False)
class Analysis:
    """Arrays are in the model's units, with rows in the order of `cases`, `nodes` and `members`."""

    model: Model
    cases: tuple[str, ...]
    """The load cases, then the combinations."""
    ultimate: np.ndarray
    """(cases,) True where strength is checked."""
    service: np.ndarray
    """(cases,) True where displacement is checked."""
    nodes: tuple[str, ...]
    members: tuple[str, ...]
    lengths: np.ndarray
    areas: np.ndarray
    masses: np.ndarray
    loads: np.ndarray
    """(cases, nodes, axes), factored, with self-weight."""
    displacements: np.ndarray
    """(cases, nodes, axes)"""
    reactions: np.ndarray
    """(cases, nodes, axes), zero on free axes."""
    forces: np.ndarray
    """(cases, members), tension positive."""
    member_utilization: np.ndarray
    """(cases, members), in every case. Only those in `ultimate` count."""
    node_utilization: np.ndarray
    """(cases, nodes), in every case. Only those in `service` count."""
    utilization: np.ndarray
    """(members,) the envelope of the cases that count."""
    objectives: tuple[float, ...]
    max_utilization: float
    redundancy: int
    """The degree of statical indeterminacy."""
    warnings: tuple[str, ...]

    @property
    def mass(self) -> float:
        return float(self.masses.sum())

    @property
    def stresses(self) -> np.ndarray:
        return self.forces / self.areas

    @property
    def feasible(self) -> bool:
        return self.max_utilization <= FEASIBLE

    def governing(self, most: int = 10) -> list[Governing]:
        """The limits nearest to being exceeded, worst first."""
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """What `trussopt analyze --json` prints."""
        raise NotImplementedError
