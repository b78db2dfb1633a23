"""A quick, seeded subset of the benchmarks, which guards the quality of the search."""

import numpy as np
import pytest

from benchmarks.quality import BEST_KNOWN, FRONTS, TARGET, benchmark, objectives, quality, reference
from trussopt_gui import optimize


def test_the_measures_of_a_front_by_hand():
    curve = np.array([[1, 8], [2, 4], [4, 2], [8, 1]])
    assert quality(1.1 * curve, curve) == pytest.approx((0.1, 0.1, 0.1, 0.1, 2**0.5 / 3))
    between_and_past_the_ends = np.array([[1.2, 20], [3, 3], [20, 1.3]])
    found = quality(between_and_past_the_ends, curve)
    assert found[:4] == pytest.approx(((0.2 + 3 / 8**0.5 - 1 + 0.3) / 3, 0.3, 0.2, 0.3))


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_the_best_known_mass_is_reached(name):
    best, allowed = BEST_KNOWN[name]
    assert -2e-4 < objectives(optimize(benchmark(name), workers=1))[0, 0] / best - 1 <= allowed


@pytest.mark.parametrize("name", FRONTS)
def test_the_reference_front_is_reached(name):
    found = quality(objectives(optimize(benchmark(name), seed=2, workers=1)), reference(name))
    assert found.within(TARGET), found
    assert found.mean > -1e-3


def test_decomposition_halves_the_excess_of_the_genetic_search_on_separate_girders():
    options = {"polish": False, "weights": 11, "evaluations": 20_000, "workers": 1}
    ours, whole = (
        quality(objectives(optimize(benchmark("girders-12"), strategy=strategy, **options)), reference("girders-12"))
        for strategy in ("decomposed", "all-in-one")
    )
    assert ours.mean <= whole.mean / 2
    assert whole.mean < 0.05
