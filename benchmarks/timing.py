"""Timing side by side."""

import time
from collections.abc import Callable

import numpy as np


def best_seconds(turns: int, *jobs: Callable[[], object]) -> list[float]:
    """Each job's best time, over turns in which all run one after another."""

    def seconds(job: Callable[[], object]) -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return np.min([[seconds(job) for job in jobs] for _ in range(turns)], axis=0).tolist()
