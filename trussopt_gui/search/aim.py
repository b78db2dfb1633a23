"""Scalarization: several objectives as one score."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Aim:
    """One weight vector, on objectives measured from `origin` in steps of `scale`. Each is (objectives,)."""

    weights: np.ndarray
    origin: np.ndarray
    scale: np.ndarray
    minimax: bool

    def score(self, objectives: np.ndarray) -> np.ndarray:
        """(...) from (..., objectives). Lower is better."""
        weighted = self.weights * (objectives - self.origin) / self.scale
        return weighted.max(axis=-1) if self.minimax else weighted.sum(axis=-1)
