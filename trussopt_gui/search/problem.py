"""What the search needs to know of a problem.

A design is a row of genes. The problem falls into *blocks* that can be solved apart, and each block into *parts*,
which have a population each. A block's solve gives *terms*. Each column of terms is summed or maximised over the
blocks, and the objectives follow from those totals. So a part that has not changed is never solved again.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

UNSOLVABLE = 1e6
"""The violation of a candidate that cannot be solved. Its terms are finite, and mean nothing."""


@dataclass(frozen=True, eq=False)
class Part:
    """A subproblem: the genes that act on it, shared ones included, and the block that it is solved in."""

    name: str
    genes: np.ndarray
    block: int


class Problem(ABC):
    """Minimise all objectives with no violation."""

    lower: np.ndarray
    upper: np.ndarray
    listed: np.ndarray
    """(genes,) True where the gene is a whole number: a position in a list that is sorted by size."""
    parts: tuple[Part, ...]
    blocks: tuple[np.ndarray, ...]
    """The genes that act on each block, ascending."""
    summed: np.ndarray
    """(terms,) True where a column of terms is summed over the blocks, False where the largest counts."""
    n_objectives: int

    @abstractmethod
    def solve(self, block: int, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Terms (designs, terms) and violation (designs,) of one block, from its own genes (designs, its genes).

        The violation is zero where all the block's constraints hold, and about the relative excess where they don't.
        """

    @abstractmethod
    def objectives(self, x: np.ndarray, totals: np.ndarray) -> np.ndarray:
        """(..., objectives) from whole designs (..., genes) and their totalled terms (..., terms)."""

    def total(self, terms: np.ndarray) -> np.ndarray:
        """(..., terms) from the terms of every block (..., blocks, terms)."""
        return np.where(self.summed, terms.sum(axis=-2), terms.max(axis=-2))

    def solve_all(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Terms (designs, blocks, terms) and violations (designs, blocks) of whole designs."""
        solved = [self.solve(block, x[:, genes]) for block, genes in enumerate(self.blocks)]
        return np.stack([terms for terms, _ in solved], axis=1), np.stack([over for _, over in solved], axis=1)

    def evaluate(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Objectives (designs, objectives) and violation (designs,) of whole designs."""
        terms, violations = self.solve_all(x)
        return self.objectives(x, self.total(terms)), violations.sum(axis=1)

    def snap(self, values: np.ndarray, genes: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The nearest allowed values of these genes."""
        values = np.clip(values, self.lower[genes], self.upper[genes])
        return np.where(self.listed[genes], np.rint(values), values)

    @cached_property
    def shared(self) -> np.ndarray:
        """The genes that act on more than one part."""
        return np.flatnonzero(np.bincount(np.concatenate([part.genes for part in self.parts])) > 1)
