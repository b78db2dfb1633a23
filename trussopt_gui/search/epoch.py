"""A stretch of evolution: the piece of work that goes to a worker, and that a run resumes from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

Populations = dict[str, np.ndarray]
"""All that an engine carries from one epoch to the next."""

Pulse = Callable[[], None]
"""Called often in long work. It raises when the run is to stop."""


@dataclass(frozen=True, eq=False)
class Epoch:
    populations: Populations
    x: np.ndarray
    """(designs, genes) whole designs worth keeping, each with one value for each shared gene."""
    objectives: np.ndarray
    """(designs, objectives), from a solve of those whole designs."""
    violation: np.ndarray
    """(designs,) likewise. Where none is feasible, the least violated design is among them."""
    evaluations: int
    """Spent in this epoch."""
    trace: np.ndarray
    """(samples, 1 + parts + shared genes): evaluations spent since the start, each part's best score, and each
    shared gene's mean distance from its mates as a share of its range."""
