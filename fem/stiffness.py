"""The stiffness matrix of one design, factorised in the way that suits its size."""

from collections.abc import Callable

import numpy as np

from fem.truss import Truss

LARGEST_BAND = 40_000_000
"""Entries, at 8 bytes each. A wider band goes to the general sparse solver."""


class Stiffness:
    """Raises `numpy.linalg.LinAlgError` where the matrix is plainly singular. Round-off can hide that it is."""

    def __init__(self, truss: Truss, directions: np.ndarray, axial: np.ndarray, shift: float = 0.0) -> None:
        """directions: (members, axes). axial: (members,) EA/L. `shift` is added to the diagonal."""
        self.free = ~truss.held
        self.equations = truss.numbering[self.free]
        size = len(self.equations)
        rows = truss.numbering[truss.ends].reshape(len(axial), -1)
        signed = np.concatenate([-directions, directions], axis=1)
        first, second = np.triu_indices(rows.shape[1])
        low, high = np.minimum(rows[:, first], rows[:, second]), np.maximum(rows[:, first], rows[:, second])
        kept = low >= 0
        values = (axial[:, None] * signed[:, first] * signed[:, second])[kept]
        low, high = low[kept], high[kept]
        if truss.small or not len(values):
            factorise = _dense if truss.small else _sparse
        else:
            factorise = _banded if size * (int((high - low).max()) + 1) <= LARGEST_BAND else _sparse
        self._solve = factorise(size, low, high, values, shift) if size else np.copy

    def solve(self, loads: np.ndarray) -> np.ndarray:
        """Displacements (nodes, axes, ...) under loads of the same shape. Loads on supports have no effect."""
        right = np.empty((len(self.equations), int(np.prod(loads.shape[2:]))))
        right[self.equations] = loads[self.free].reshape(right.shape)
        displacements = np.zeros(loads.shape)
        if right.size:
            displacements[self.free] = self._solve(right)[self.equations].reshape(len(right), *loads.shape[2:])
        return displacements


Solve = Callable[[np.ndarray], np.ndarray]


def _dense(size: int, low: np.ndarray, high: np.ndarray, values: np.ndarray, shift: float) -> Solve:
    lower = np.bincount(high * size + low, values, size * size).reshape(size, size) + shift * np.eye(size)
    inverse = np.linalg.inv(np.linalg.cholesky(lower))  # which reads the lower triangle alone
    return lambda right: inverse.T @ (inverse @ right)


def _banded(size: int, low: np.ndarray, high: np.ndarray, values: np.ndarray, shift: float) -> Solve:
    from scipy.linalg import cho_solve_banded, cholesky_banded

    width = int((high - low).max()) + 1
    band = np.bincount(low * width + high - low, values, size * width).reshape(size, width).T
    band[0] += shift
    factor = cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)
    return lambda right: cho_solve_banded((factor, True), right, check_finite=False)


def _sparse(size: int, low: np.ndarray, high: np.ndarray, values: np.ndarray, shift: float) -> Solve:
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import splu

    half = csc_array((np.where(low == high, values / 2, values), (low, high)), shape=(size, size))
    matrix = (half + half.T + shift * eye_array(size)).tocsc()
    try:
        return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error
