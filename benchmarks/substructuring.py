"""Static condensation of a population, compiled like the batch kernel, for `condensation.py` to time.

Each design keeps every part's factor. A solve factorises the changed parts and the interface, then recovers all
forces, since a change in one part moves them everywhere. Sizes vary; shape and self-weight don't.
Arrays are (blocks, entries × WIDTH), a block being `WIDTH` designs.
"""

import numba
import numpy as np

from fem.lanes import WIDTH as W
from fem.lanes import load, root, spread, store
from fem.truss import Truss


@numba.njit
def _add(targets, to, sources, rows, factors):
    for block in range(len(targets)):
        target, source = targets[block], sources[block]
        for n in range(len(to)):
            store(target, to[n] * W, load(target, to[n] * W) + spread(factors[n]) * load(source, rows[n] * W))


@numba.njit
def _eliminate(matrices, first, origin, inner):
    """Factorise the first `inner` equations in blocks of two, and leave the Schur complement on the rest."""
    for m in matrices:
        for i in range(0, len(first), 2):
            top, bottom = origin[i] * W, origin[i + 1] * W
            for j in range(first[i], i + 2, 2):
                upper, lower, left, right = origin[j] * W, origin[j + 1] * W, j * W, (j + 1) * W
                a, b, c, d = load(m, top + left), load(m, top + right), load(m, bottom + left), load(m, bottom + right)
                for k in range(max(first[i], first[j]), min(j, inner)):
                    t, s = load(m, top + k * W), load(m, bottom + k * W)
                    u, v = load(m, upper + k * W), load(m, lower + k * W)
                    a, b, c, d = a - t * u, b - t * v, c - s * u, d - s * v
                if j == i and j < inner:
                    a = spread(1.0) / root(a)
                    c = c * a
                    d = spread(1.0) / root(d - c * c)
                elif j < inner:
                    u, v, w = load(m, upper + left), load(m, lower + left), load(m, lower + right)
                    a, c = a * u, c * u
                    b, d = (b - a * v) * w, (d - c * v) * w
                store(m, top + left, a)
                store(m, bottom + left, c)
                store(m, bottom + right, d)
                if j < i:
                    store(m, top + right, b)


@numba.njit
def _forward(matrices, first, origin, inner, rights):
    for block in range(len(rights)):
        m, x = matrices[block * len(matrices) // len(rights)], rights[block]
        for i in range(len(first)):
            row, value = origin[i] * W, load(x, i * W)
            for k in range(first[i], min(i, inner)):
                value = value - load(m, row + k * W) * load(x, k * W)
            store(x, i * W, value * load(m, row + i * W) if i < inner else value)


@numba.njit
def _backward(matrices, first, origin, inner, rights):
    for block in range(len(rights)):
        m, x = matrices[block * len(matrices) // len(rights)], rights[block]
        for i in range(len(first) - 2, -1, -2):
            top, bottom, a, b = origin[i] * W, origin[i + 1] * W, load(x, i * W), load(x, (i + 1) * W)
            if i < inner:
                b = b * load(m, bottom + (i + 1) * W)
                a = (a - b * load(m, bottom + i * W)) * load(m, top + i * W)
                store(x, i * W, a)
                store(x, (i + 1) * W, b)
            for k in range(first[i], min(i, inner)):
                store(x, k * W, load(x, k * W) - load(m, top + k * W) * a - load(m, bottom + k * W) * b)


@numba.njit
def _recover(forces, areas, moved, members, rows, factors):
    for block in range(len(forces)):
        force, area, x = forces[block], areas[block * len(areas) // len(forces)], moved[block]
        for n in range(len(members)):
            stress = spread(0.0)
            for k in range(rows.shape[1]):
                stress = stress + spread(factors[n, k]) * load(x, rows[n, k] * W)
            store(force, members[n] * W, stress * load(area, members[n] * W))


class _Front:
    """A skyline over inner and then outer coordinates. Each list is padded to an even length with a unit equation."""

    def __init__(self, inner, outer, cliques, loads, blocks):
        """`cliques` are the sets of coordinates that are coupled. `loads` is (cases, coordinates)."""
        self.inner = len(inner) + len(inner) % 2
        size = self.inner + len(outer) + len(outer) % 2
        self.row = np.full(loads.shape[1], size)
        """The equation of each coordinate, or a spare one that stays zero."""
        self.row[inner], self.row[outer] = np.arange(len(inner)), self.inner + np.arange(len(outer))
        first = np.arange(size + 1)
        for clique in (*cliques, outer):
            np.minimum.at(first, self.row[clique], self.row[clique].min(initial=size))
        first = np.repeat(first[:size].reshape(-1, 2).min(axis=1) // 2 * 2, 2)
        self.origin = np.cumsum(np.arange(size) - first + 1) - 1 - np.arange(size)
        self.matrix = np.zeros((blocks, int((np.arange(size) - first + 1).sum()) * W))
        self.padding = self.slots(*[np.arange(len(inner), self.inner)] * 2)
        self.plan = (self.matrix, first, self.origin, self.inner)
        right = np.zeros((len(loads), size + 1))
        right[:, : len(inner)] = loads[:, inner]
        self.loads = np.tile(np.repeat(right, W, axis=1), (blocks, 1))
        self.right = self.loads.copy()

    def slots(self, i, j):
        return self.origin[np.maximum(i, j)] + np.minimum(i, j)

    def clear(self):
        self.matrix[:] = 0
        for slot in self.padding:
            self.matrix[:, slot * W : (slot + 1) * W] = 1
        self.right[:] = self.loads

    def eliminate(self):
        _eliminate(*self.plan)
        _forward(*self.plan, self.right)


class CondensedSolver:
    def __init__(self, truss: Truss, parts: list[np.ndarray], designs: int) -> None:
        """`parts` are rows of members. `designs` is a multiple of `WIDTH`."""
        blocks, axes, numbering = designs // W, truss.xyz.shape[1], truss.numbering.ravel()
        coordinates = (truss.ends[:, :, None] * axes + np.arange(axes)).reshape(len(truss.ends), -1)
        lengths, directions = truss.geometry(truss.xyz)
        signed = np.hstack([-directions, directions])
        stresses = (truss.modulus / lengths)[:, None] * signed
        ordered = np.argsort(numbering)[(numbering < 0).sum() :]
        touched = [ordered[np.isin(ordered, coordinates[members])] for members in parts]
        shared = np.bincount(np.concatenate(touched), minlength=len(numbering)) > 1
        loads, outers = truss.loads.reshape(len(truss.loads), -1), [own[shared[own]] for own in touched]
        self.interface = _Front(ordered[shared[ordered]], ordered[:0], outers, loads, blocks)
        self.forces = np.zeros((blocks * len(loads), len(truss.ends) * W))
        self.parts = []
        for members, own, outer in zip(parts, touched, outers, strict=True):
            front = _Front(own[~shared[own]], outer, coordinates[members], loads, blocks)
            rows, (a, b) = front.row[coordinates[members]], np.triu_indices(2 * axes)
            m, pair = np.nonzero(np.maximum(rows[:, a], rows[:, b]) < len(front.origin))
            a, b = a[pair], b[pair]
            front.assembly = (
                front.slots(rows[m, a], rows[m, b]),
                members[m],
                stresses[members[m], a] * signed[members[m], b],
            )
            front.recovery = members, rows, stresses[members]
            here, there, (i, j) = front.row[outer], self.interface.row[outer], np.triu_indices(len(outer))
            front.links = here, there, front.slots(here[i], here[j]), self.interface.slots(there[i], there[j])
            self.parts.append(front)
        self._ones = np.ones(max(len(front.links[2]) for front in self.parts))

    def solve(self, areas: np.ndarray, changed: list[int]) -> np.ndarray:
        """Forces (cases, members, designs) as blocks, from areas as blocks. See `as_blocks` and `from_blocks`."""
        for front in (self.parts[part] for part in changed):
            slots, members, factors = front.assembly
            front.clear()
            _add(front.matrix, slots, areas, members, factors)
            front.eliminate()
        interface = self.interface
        interface.clear()
        for front in self.parts:
            here, there, own_slots, slots = front.links
            _add(interface.matrix, slots, front.matrix, own_slots, self._ones)
            _add(interface.right, there, front.right, here, self._ones)
        interface.eliminate()
        _backward(*interface.plan, interface.right)
        for front in self.parts:
            moved = front.right.copy()
            moved[:, front.inner * W :] = 0
            _add(moved, front.links[0], interface.right, front.links[1], self._ones)
            _backward(*front.plan, moved)
            _recover(self.forces, areas, moved, *front.recovery)
        return self.forces


def as_blocks(areas: np.ndarray) -> np.ndarray:
    return areas.reshape(len(areas), -1, W).swapaxes(0, 1).reshape(-1, len(areas) * W).copy()


def from_blocks(forces: np.ndarray, cases: int) -> np.ndarray:
    members = forces.shape[1] // W
    return forces.reshape(-1, cases, members, W).transpose(1, 2, 0, 3).reshape(cases, members, -1)
