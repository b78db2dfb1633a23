"""Whole designs with what their solve gave, and the front among them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

ROUND_OFF = 1e-10
"""Objectives that differ by a smaller share are the same."""


@dataclass(frozen=True, eq=False)
class Designs:
    x: np.ndarray
    """(designs, genes)"""
    objectives: np.ndarray
    """(designs, objectives)"""
    violation: np.ndarray
    """(designs,)"""

    def __len__(self) -> int:
        return len(self.x)

    def take(self, rows: Any) -> "Designs":
        return Designs(self.x[rows], self.objectives[rows], self.violation[rows])

    def best(self, scores: np.ndarray) -> "Designs":
        """The feasible design that scores lowest, or else the least violated."""
        return self.take(np.lexsort((scores, self.violation))[:1])

    def front(self, most: int | None = None) -> "Designs":
        """The feasible designs that no other dominates, by first objective, or else the least violated one.

        Of equals the earliest stays. Past `most`, the most crowded go.
        """
        feasible = np.flatnonzero(self.violation == 0)
        if not len(feasible):
            return self.take(np.argsort(self.violation, kind="stable")[:1])
        levels = np.log(np.maximum(self.objectives[feasible], 1e-300))
        kept = non_dominated(np.round(levels / ROUND_OFF))
        if most is not None and len(kept) > most:
            kept = kept[np.sort(spread_out(self.objectives[feasible[kept]], most))]
        return self.take(feasible[kept])


def join(*batches: Designs) -> Designs:
    return Designs(*(np.concatenate([getattr(b, name) for b in batches]) for name in ("x", "objectives", "violation")))


def non_dominated(points: np.ndarray) -> np.ndarray:
    """Rows, in lexical order. Of equal rows, the first."""
    order = np.lexsort(points.T[::-1])
    points = points[order]
    if points.shape[1] <= 2:
        last = points[:, -1]
        return order[np.concatenate([[True], last[1:] < np.minimum.accumulate(last)[:-1]])]
    import moocore

    fresh = np.concatenate([[True], (points[1:] != points[:-1]).any(axis=1)])
    return order[fresh][moocore.is_nondominated(points[fresh])]


def distinct(objectives: np.ndarray, tolerance: float) -> np.ndarray:
    """The rows of a front without those that another matches or beats in every objective, to within this share."""
    covers = (objectives[:, None] <= objectives[None] * (1 + tolerance)).all(axis=2)
    np.fill_diagonal(covers, False)
    kept = np.ones(len(objectives), dtype=bool)
    for row in np.flatnonzero(covers.any(axis=0))[::-1]:
        kept[row] = not covers[kept, row].any()
    return np.flatnonzero(kept)


def normalised(objectives: np.ndarray) -> np.ndarray:
    """On log scales, with the range of each objective as one."""
    levels = np.log(objectives + 1e-3 * objectives.max(axis=0) + 1e-300)
    return (levels - levels.min(axis=0)) / np.maximum(np.ptp(levels, axis=0), 1e-6)


def spread_out(objectives: np.ndarray, count: int) -> np.ndarray:
    """The rows of `count` points: the ends, then each time the point farthest from those before it."""
    points = normalised(objectives).T.copy()
    apart, chosen = np.full(len(objectives), np.inf), []
    ends = list(dict.fromkeys(points.argmin(axis=1).tolist()))
    for place in range(count):
        chosen.append(ends[place] if place < len(ends) else int(apart.argmax()))
        np.minimum(apart, ((points - points[:, chosen[-1:]]) ** 2).sum(axis=0), out=apart)
    return np.array(list(dict.fromkeys(chosen)), dtype=int)
