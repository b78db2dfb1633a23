"""A model's limits as utilizations, for any number of designs. The analysis and the search both use these.

Every formula here also takes a complex response, whose imaginary part then carries exact derivatives.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fem.response import Response
from trussopt_gui.model.schema import AXES, CodeLimit
from trussopt_gui.model.steel import codes
from trussopt_gui.study.structure import Structure


class Check(NamedTuple):
    """One kind of limit on some members or nodes."""

    labels: tuple[str, str]
    """What the limit is called under a positive force or displacement, and under a negative one."""
    on: str
    """`member` or `node`."""
    rows: np.ndarray
    utilization: np.ndarray
    """(cases, rows, designs), or (1, rows, designs) for a limit that no load affects."""
    loaded: bool = True


class Limits:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        limits, count = structure.model.limits, len(structure.members)

        def strictest(entries: Sequence, value: Callable) -> np.ndarray:
            """(members, 1) one over the smallest value that covers each member, and zero where none does."""
            inverse = np.zeros(count)
            for entry in entries:
                if value(entry) is not None:
                    np.maximum.at(inverse, structure.rows_of_members(entry.members), 1 / value(entry))
            return inverse[:, None]

        self._all = np.arange(count)
        self._tension = strictest(limits.stress, lambda entry: entry.tension)
        self._compression = strictest(limits.stress, lambda entry: entry.compression)
        self._euler = strictest(limits.buckling, lambda entry: entry.k) / structure.truss.modulus[:, None]
        self._has_stress, self._has_euler = bool(limits.stress), bool(limits.buckling)
        covered = [(entry, structure.rows_of_members(entry.members)) for entry in limits.code]
        self.code: list[tuple[CodeLimit, np.ndarray]] = [(entry, rows) for entry, rows in covered if len(rows)]
        """Each code limit that applies here, with its members' rows."""

        movement = np.zeros(structure.truss.held.shape)
        for entry in limits.displacement:
            where = np.ix_(structure.rows_of_nodes(entry.nodes), structure.axis_columns(entry.axes))
            movement[where] = np.maximum(movement[where], 1 / entry.max)
        movement[structure.truss.held] = 0
        self._movement = [
            (axis, rows, column[rows, None])
            for axis, column in enumerate(movement.T)
            if len(rows := np.flatnonzero(column))
        ]

    def buckling_checked(self) -> np.ndarray:
        """(members,) True where some limit guards against buckling."""
        checked = self._euler[:, 0] > 0
        for _, rows in self.code:
            checked[rows] = True
        return checked

    def rates(self, constants: Sequence[np.ndarray], lengths: np.ndarray) -> list[np.ndarray]:
        """For each entry of `code`, (3, rows, designs): the utilization by a unit of tension, by a unit of
        compression, and of the slenderness limit. `constants` has its sections' (rows, designs, constants)."""
        rates = []
        for (entry, rows), table in zip(self.code, constants, strict=True):
            tension, compression, slenderness = codes.resistances(entry, table, lengths[rows])
            rates.append(np.stack([1 / tension, 1 / compression, slenderness]))
        return rates

    def on_members(self, response: Response, rates: Sequence[np.ndarray], cases: np.ndarray | slice) -> Iterator[Check]:
        areas, lengths, forces = response.areas, response.lengths, response.forces[cases]
        if self._has_stress:
            labels = ("tensile stress", "compressive stress")
            yield Check(labels, "member", self._all, _either(forces, self._tension / areas, self._compression / areas))
        if self._has_euler:
            use = _either(forces, 0.0, self._euler * (lengths / areas) ** 2)
            yield Check(("Euler buckling",) * 2, "member", self._all, use)
        for (entry, rows), (tension, compression, slenderness) in zip(self.code, rates, strict=True):
            name = codes.RULES[entry.rule].NAME
            use = _either(forces[:, rows], tension, compression)
            yield Check((f"tension yield ({name})", f"buckling ({name})"), "member", rows, use)
            if entry.max_slenderness:
                yield Check(("slenderness",) * 2, "member", rows, slenderness[None], loaded=False)

    def on_nodes(self, response: Response, cases: np.ndarray | slice) -> Iterator[Check]:
        for axis, rows, inverse in self._movement:
            use = _either(response.displacements[cases][:, rows, axis], inverse, inverse)
            yield Check((f"{AXES[axis]} displacement",) * 2, "node", rows, use)


def _either(demand: np.ndarray, forwards: np.ndarray | float, backwards: np.ndarray) -> np.ndarray:
    """Demand over limit, from the inverses of the limits on a positive and on a negative demand."""
    if np.iscomplexobj(demand):
        return demand * np.where(demand.real >= 0, forwards, -backwards)
    return np.maximum(demand * forwards, demand * -backwards)
