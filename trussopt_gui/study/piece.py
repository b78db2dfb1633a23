"""One connected piece of a truss, scored for many candidates at once from the genes that act on it."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from fem.batch import BatchSolver
from fem.response import Response
from fem.sensitivity import differentiate
from trussopt_gui.model.schema import AXES
from trussopt_gui.model.steel import codes
from trussopt_gui.model.steel.sections import find_section, member_area
from trussopt_gui.search.problem import LIMIT, TOLERANCE, UNSOLVABLE, Slopes
from trussopt_gui.study.genes import Genes
from trussopt_gui.study.limits import Check, Limits
from trussopt_gui.study.measures import MEASURES
from trussopt_gui.study.structure import Structure

BATCH = 60_000
"""Member forces solved in one call: few enough to stay in the processor's cache."""
NUDGE = 1e-30
"""The imaginary step that carries derivatives through the limits and measures."""
REST = 0.2
"""The weight in a violation of all excesses together, beside the largest. It tells apart designs that tie."""


class Piece:
    def __init__(self, genes: Genes, members: Sequence[str], acting: np.ndarray) -> None:
        """`acting` are the genes that act on these members, ascending."""
        model = genes.model
        self.structure = structure = Structure(model, members)
        self.limits = Limits(structure)
        self.measures = [MEASURES[o.kind](structure, o) for o in model.objectives if o.kind in MEASURES]
        self.solver = BatchSolver(structure.truss)
        self._genes, self._acting = genes, acting
        self._ultimate, self._service = _selection(structure.ultimate), _selection(structure.service)

        local = {int(gene): column for column, gene in enumerate(acting)}
        self._column = np.array([local.get(genes.of_member.get(name, -1), -1) for name in members])
        """(members,) the column of each member's gene, or -1."""
        self._sized = int((acting < genes.sized).sum())
        self._listed = np.flatnonzero(genes.listed[acting])
        self._free = np.flatnonzero(~genes.listed[acting[: self._sized]])
        self._choices = np.ones((len(self._listed), genes.longest))
        for row, gene in enumerate(acting[self._listed]):
            self._choices[row] = np.pad(genes.areas[gene], (0, genes.longest - len(genes.areas[gene])), "edge")
        fixed = np.flatnonzero(self._column < 0)
        self._fixed = np.array([member_area(model, model.members[members[row]]) for row in fixed.tolist()])
        self._source = self._column.copy()
        self._source[fixed] = self._sized + np.arange(len(fixed))

        shapes = list(model.shape_variables.values())
        drives = [
            (structure.node_rows[drive.node], AXES.index(drive.axis), column, drive.offset, drive.factor)
            for column in range(self._sized, len(acting))
            for drive in shapes[acting[column] - genes.sized].drives
            if drive.node in structure.node_rows
        ]
        table = np.array(drives).reshape(-1, 5).T
        self._node, self._axis, self._driver = table[:3].astype(int)
        self._offset, self._factor = table[3:, :, None]

    @property
    def cost(self) -> float:
        """Nominal seconds for one design."""
        truss = self.structure.truss
        factorising = self.solver.entries**2 / max(int((~truss.held).sum()), 1)
        checking = len(truss.ends) * (1 + len(truss.loads)) * (3 if self.limits.code and len(self._node) else 1)
        return 1e-7 + 1.5e-8 * checking + 6e-11 * factorising

    @cached_property
    def _tables(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each code limit: the constants of every section that its members can have, and each member's first."""
        model, tables = self._genes.model, []
        for entry, rows in self.limits.code:
            constants: list[tuple[float, ...]] = []
            starts: dict[tuple[object, str], int] = {}
            first = []
            for row in rows:
                member = model.members[self.structure.members[row]]
                sections = self._genes.sections[self._acting[self._column[row]]] if self._column[row] >= 0 else None
                if (key := (id(sections) if sections else member.section, member.material)) not in starts:
                    starts[key] = len(constants)
                    for section in sections or [find_section(model, member.section or "")]:
                        constants.append(codes.constants(entry, section, model.materials[member.material], model.units))
                first.append(starts[key])
            tables.append((np.array(constants).T.copy(), np.array(first)[:, None]))
        return tables

    def _areas(self, genes: np.ndarray) -> np.ndarray:
        """(members, designs) from (genes, designs)."""
        sizes = np.empty((self._sized + len(self._fixed), genes.shape[1]))
        sizes[self._free] = np.exp(genes[self._free])
        if len(self._listed):
            sizes[self._listed] = np.take_along_axis(self._choices, genes[self._listed].astype(int), axis=1)
        sizes[self._sized :] = self._fixed[:, None]
        return sizes[self._source]

    def _xyz(self, genes: np.ndarray) -> np.ndarray | None:
        if not len(self._node):
            return None
        xyz = np.repeat(self.structure.truss.xyz[..., None], genes.shape[1], axis=2)
        xyz[self._node, self._axis] = self._offset + self._factor * genes[self._driver]
        return xyz

    @cached_property
    def _fixed_rates(self) -> list[np.ndarray]:
        """Where no length changes: for each code limit, the rates (3, rows, choices) of every choice."""
        choices = np.arange(self._genes.longest)
        constants = [
            np.moveaxis(table.take(first + choices, axis=1, mode="clip"), 0, -1) for table, first in self._tables
        ]
        return self.limits.rates(constants, self.structure.truss.geometry(self.structure.truss.xyz)[0][:, None])

    def _rates(self, genes: np.ndarray, lengths: np.ndarray) -> list[np.ndarray]:
        if not self.limits.code:
            return []
        places = np.vstack([genes[: self._sized], np.zeros(genes.shape[1])]).astype(int)
        choices = [places[self._column[rows]] for _, rows in self.limits.code]
        if len(self._node):
            constants = [
                table.take(first + own, axis=1) for (table, first), own in zip(self._tables, choices, strict=True)
            ]
            return self.limits.rates([np.moveaxis(table, 0, -1) for table in constants], lengths)
        return [
            rates.reshape(3, -1).take(own + self._genes.longest * np.arange(len(own))[:, None], axis=1)
            for rates, own in zip(self._fixed_rates, choices, strict=True)
        ]

    def _member_checks(self, response: Response, genes: np.ndarray) -> Iterator[Check]:
        forces = response.forces[self._ultimate]
        if len(forces) > 2 and not np.iscomplexobj(forces):  # only the envelope can govern
            forces = np.stack([forces.max(axis=0), forces.min(axis=0)])
        return self.limits.on_members(
            response._replace(forces=forces), self._rates(genes, response.lengths), slice(None)
        )

    def _uses(self, response: Response, genes: np.ndarray) -> Iterator[np.ndarray]:
        """Every utilization, as arrays of (rows, designs)."""
        count = response.forces.shape[-1]
        for check in (*self._member_checks(response, genes), *self.limits.on_nodes(response, self._service)):
            use = check.utilization
            yield (use if use.shape[-1] == count else np.repeat(use, count, axis=-1)).reshape(-1, count)

    def solve(self, designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Terms (designs, terms) and violation (designs,), from (designs, genes)."""
        truss = self.structure.truss
        batch = max(BATCH // (len(truss.ends) * max(len(truss.loads), 1)) // 16, 1) * 16
        with np.errstate(all="ignore"):
            solved = [self._solve(designs[at : at + batch].T) for at in range(0, len(designs), batch)]
        if len(solved) == 1:
            return solved[0]
        return np.concatenate([terms for terms, _ in solved]), np.concatenate([over for _, over in solved])

    def _solve(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        response, solved = self.solver.solve(self._areas(genes), self._xyz(genes))
        worst, rest = np.ones(len(solved)), np.zeros(len(solved))
        for use in self._uses(response, genes):
            np.maximum(use, 1, out=use)
            np.maximum(worst, use.max(axis=0, initial=1), out=worst)
            rest += use.sum(axis=0) - len(use)
        violation = np.where(worst <= 1 + TOLERANCE, 0.0, np.log(worst) + REST * np.log1p(np.maximum(rest, 0)))
        columns = [np.empty((0, len(solved)))]
        for measure in self.measures:
            rows = measure.rows(response)
            columns.append(rows if measure.summed else rows.max(axis=0, initial=0, keepdims=True))
        terms = np.concatenate(columns).T
        failed = ~(solved & np.isfinite(violation + terms.sum(axis=1)))
        if failed.any():
            terms[failed], violation[failed] = 1.0, UNSOLVABLE
        return terms, violation

    @cached_property
    def _d_xyz(self) -> np.ndarray | None:
        if not len(self._node):
            return None
        moves = np.zeros((*self.structure.truss.xyz.shape, len(self._smooth)))
        moves[self._node, self._axis, np.searchsorted(self._smooth, self._driver)] = self._factor[:, 0]
        return moves

    @cached_property
    def _smooth(self) -> np.ndarray:
        return np.flatnonzero(~self._genes.listed[self._acting])

    def slopes(self, design: np.ndarray) -> Slopes | None:
        genes, truss, smooth = design[:, None], self.structure.truss, self._smooth
        areas, moved = self._areas(genes)[:, 0], self._xyz(genes)
        xyz = truss.xyz if moved is None else moved[..., 0]
        d_areas = areas[:, None] * (self._column[:, None] == smooth) if len(smooth) else np.zeros((len(areas), 1))
        with np.errstate(all="ignore"):
            try:
                value, change = differentiate(truss, areas, xyz, d_areas, self._d_xyz, stable=moved is None)
            except np.linalg.LinAlgError:
                return None
            response = Response(*(real + NUDGE * 1j * step for real, step in zip(value, change, strict=True)))
            rows, columns, column = [], [], 0
            for measure in self.measures:
                rows.append(measure.rows(response))
                columns.append(column + (np.arange(measure.summed) if measure.summed else np.zeros(len(rows[-1]), int)))
                column += measure.summed or 1
            for use in self._uses(response, genes):
                rows.append(use)
                columns.append(np.full(len(use), LIMIT))
        stacked = np.concatenate([np.empty((0, d_areas.shape[1])), *rows])
        if not np.isfinite(stacked).all():
            return None
        gradients = np.zeros((len(stacked), len(design)))
        gradients[:, smooth] = stacked.imag[:, : len(smooth)] / NUDGE
        return Slopes(stacked[:, 0].real, gradients, np.concatenate([np.empty(0, int), *columns]))

    def passing(self, design: np.ndarray, trials: np.ndarray) -> np.ndarray:
        """(trials, genes) whether each gene's members would pass at each trial size, under the design's forces."""
        with np.errstate(all="ignore"):
            response, _ = self.solver.solve(self._areas(design[:, None]), self._xyz(design[:, None]))
            frozen = response._replace(areas=self._areas(trials.T))
            worst = np.zeros((len(design) + 1, len(trials)))
            for check in self._member_checks(frozen, trials.T):
                np.maximum.at(worst, self._column[check.rows], check.utilization.max(axis=0, initial=0))
        return worst[:-1].T <= 1 + TOLERANCE


def _selection(cases: np.ndarray) -> np.ndarray | slice:
    return slice(None) if cases.all() else np.flatnonzero(cases)
