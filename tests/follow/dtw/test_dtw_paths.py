from itertools import pairwise, product

import numpy as np
import pytest

from bridge.follow.dtw import band, jumps


@pytest.mark.parametrize("seed", range(10))
def test_the_path_in_a_band_is_the_cheapest_that_never_goes_back(seed):
    cost = np.random.default_rng(seed).random((5, 4), np.float32)

    def total(path):
        return cost[range(5), path].sum() + 0.1 * np.abs(np.diff(path)).sum()

    paths = [path for path in product(range(4), repeat=5) if all(b >= a - 1 for a, b in pairwise(path))]
    assert tuple(band.path_in_band(cost.copy(), 0.1)) == min(paths, key=total)


def search(cost, back):
    one, free = np.ones(cost.shape[1], np.float32), np.zeros(cost.shape[1], np.float32)
    tolls = jumps.Tolls((0.5, 0.0, 0.5), one, one, one, free, free, back)
    return jumps.path_with_jumps(lambda start, stop: cost[start:stop], len(cost), tolls)


@pytest.mark.parametrize("back", [False, True])
def test_a_path_waits_and_jumps_but_goes_back_only_if_it_may(back):
    played = [*range(10), *[jumps.WAITING] * 6, *range(20, 30), *range(5)]
    path, jumped, _ = search(np.where(np.equal.outer(played, range(30)), -1, 1).astype(np.float32), back)
    assert path.tolist() == (played if back else played[:-5] + [jumps.WAITING] * 5)
    assert np.flatnonzero(jumped).tolist() == ([16, 26] if back else [16])


def test_holding_few_rows_gives_the_same_path(monkeypatch):
    cost = np.random.default_rng(0).normal(0, 1, (200, 40)).astype(np.float32)
    whole = search(cost, True)
    monkeypatch.setattr(jumps, "_HELD_ROWS", 4)
    np.testing.assert_equal(search(cost, True), whole)
