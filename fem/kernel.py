"""The compiled batch kernel: assembly, skyline Cholesky and recovery for `WIDTH` designs at a time.

Work arrays are flat, with `WIDTH` numbers to an entry. Row i of the factor holds columns first[i] to i, and its
column j is entry origin[i] + j. The diagonal is kept inverted. `batch.solve_plainly` is its numpy twin.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from fem.lanes import WIDTH, least, load, root, spread, store

Array = np.ndarray


def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        return numba.njit(function, nogil=True, cache=True)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(function, nogil=True)


@_compiled
def _factorise(matrix: Array, first: Array, origin: Array) -> Any:
    """Factorise in place. Returns the smallest ratio of a pivot to the diagonal that it came from."""
    health = spread(1.0)
    for i in range(len(first)):
        row, j = origin[i] * WIDTH, first[i]
        pivot = diagonal = load(matrix, row + i * WIDTH)
        while j < i:
            upper = origin[j] * WIDTH
            a = load(matrix, row + j * WIDTH)
            start = max(first[i], first[j])
            if j + 1 < i and start == max(first[i], first[j + 1]):  # two columns share each load of this row
                lower = origin[j + 1] * WIDTH
                b = load(matrix, row + (j + 1) * WIDTH)
                for k in range(start, j):
                    known = load(matrix, row + k * WIDTH)
                    a = a - known * load(matrix, upper + k * WIDTH)
                    b = b - known * load(matrix, lower + k * WIDTH)
                a = a * load(matrix, upper + j * WIDTH)
                b = (b - a * load(matrix, lower + j * WIDTH)) * load(matrix, lower + (j + 1) * WIDTH)
                store(matrix, row + j * WIDTH, a)
                store(matrix, row + (j + 1) * WIDTH, b)
                pivot = pivot - a * a - b * b
                j += 2
            else:
                for k in range(start, j):
                    a = a - load(matrix, row + k * WIDTH) * load(matrix, upper + k * WIDTH)
                a = a * load(matrix, upper + j * WIDTH)
                store(matrix, row + j * WIDTH, a)
                pivot = pivot - a * a
                j += 1
        health = least(health, pivot / diagonal)
        store(matrix, row + i * WIDTH, spread(1.0) / root(pivot))
    return health


@_compiled
def _substitute(matrix: Array, first: Array, origin: Array, right: Array) -> None:
    for i in range(len(first)):
        row, value = origin[i] * WIDTH, load(right, i * WIDTH)
        for k in range(first[i], i):
            value = value - load(matrix, row + k * WIDTH) * load(right, k * WIDTH)
        store(right, i * WIDTH, value * load(matrix, row + i * WIDTH))
    for i in range(len(first) - 1, -1, -1):
        row = origin[i] * WIDTH
        value = load(right, i * WIDTH) * load(matrix, row + i * WIDTH)
        store(right, i * WIDTH, value)
        for k in range(first[i], i):
            store(right, k * WIDTH, load(right, k * WIDTH) - load(matrix, row + k * WIDTH) * value)


@_compiled
def _aligned(entries: int) -> Array:
    """A work array that starts on a cache line."""
    room = np.zeros(entries * WIDTH + 8)
    skip = (8 - np.int64(room.ctypes.data) // 8 % 8) % 8
    return room[skip : skip + entries * WIDTH]


@_compiled
def solve_designs(
    plan: tuple[Array, ...],
    areas: Array,
    xyz: Array,
    lengths: Array,
    forces: Array,
    displacements: Array,
    health: Array,
) -> None:
    """Fill the last four arrays. The designs are a multiple of `WIDTH`; xyz holds one design where none moves.

    Held coordinates point at one spare equation and one spare entry of the matrix, so that nothing branches.
    """
    ends, equations, first, origin, slots, modulus, half_weight, loads, gravity = plan
    members, designs = areas.shape
    nodes, axes = equations.shape
    size, moving = len(first), xyz.shape[2] > 1
    matrix, right = _aligned(slots.max() + 1), _aligned(size + 1)
    directions, spans, axial = _aligned(members * axes), _aligned(members), _aligned(members)

    for at in range(0, designs, WIDTH):
        if moving or at == 0:
            for m in range(members):
                square = spread(0.0)
                for a in range(axes):
                    if moving:
                        span = load(xyz, (ends[m, 1] * axes + a) * designs + at)
                        span = span - load(xyz, (ends[m, 0] * axes + a) * designs + at)
                    else:
                        span = spread(xyz[ends[m, 1], a, 0] - xyz[ends[m, 0], a, 0])
                    store(directions, (m * axes + a) * WIDTH, span)
                    square = square + span * span
                length = root(square)
                inverse = spread(1.0) / length
                store(spans, m * WIDTH, length)
                for a in range(m * axes, (m + 1) * axes):
                    store(directions, a * WIDTH, load(directions, a * WIDTH) * inverse)
                if moving:
                    store(lengths, m * designs + at, length)

        matrix[:] = 0.0
        for m in range(members):
            stiffness = spread(modulus[m]) * load(areas, m * designs + at) / load(spans, m * WIDTH)
            store(axial, m * WIDTH, stiffness)
            pair = 0
            for a in range(m * axes, (m + 1) * axes):
                along = stiffness * load(directions, a * WIDTH)
                for b in range(a, (m + 1) * axes):
                    value = along * load(directions, b * WIDTH)
                    for end in range(2):
                        slot = slots[m, pair, end] * WIDTH
                        store(matrix, slot, load(matrix, slot) + value)
                        slot = slots[m, pair, 2 + end] * WIDTH
                        store(matrix, slot, load(matrix, slot) - value)
                    pair += 1
        store(health, at, _factorise(matrix, first, origin))

        for case in range(len(loads)):
            for n in range(nodes):
                for a in range(axes):
                    store(right, equations[n, a] * WIDTH, spread(loads[case, n, a]))
            for a in range(axes):
                if gravity[case, a] != 0:
                    for m in range(members):
                        weight = spread(gravity[case, a] * half_weight[m]) * load(areas, m * designs + at)
                        for end in range(2):
                            slot = equations[ends[m, end], a] * WIDTH
                            store(right, slot, load(right, slot) + weight * load(spans, m * WIDTH))
            _substitute(matrix, first, origin, right)
            store(right, size * WIDTH, spread(0.0))
            for n in range(nodes):
                for a in range(axes):
                    row = (case * nodes + n) * axes + a
                    store(displacements, row * designs + at, load(right, equations[n, a] * WIDTH))
            for m in range(members):
                stretch = spread(0.0)
                for a in range(axes):
                    shift = load(right, equations[ends[m, 1], a] * WIDTH) - load(
                        right, equations[ends[m, 0], a] * WIDTH
                    )
                    stretch = stretch + shift * load(directions, (m * axes + a) * WIDTH)
                store(forces, (case * members + m) * designs + at, stretch * load(axial, m * WIDTH))
