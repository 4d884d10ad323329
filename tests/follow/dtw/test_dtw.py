import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from bridge.follow.dtw import accumulated_cost, local_cost, ranked_matches
from bridge.follow.dtw.stream import UNHEARD, Stream

seeded = settings(derandomize=True, deadline=None, max_examples=150)
shapes = array_shapes(min_dims=2, max_dims=2, max_side=9)
costs = arrays(float, shapes, elements=st.integers(0, 16).map(lambda n: n / 16), fill=st.nothing())


def cell_by_cell(cost):
    total = cost.copy()
    for n in range(1, cost.shape[0]):
        for m in range(cost.shape[1]):
            total[n, m] += min(total[n - 1, m], total[n - 1, m - 1], total[n, m - 1]) if m else total[n - 1, 0]
    return total


def paths_in_tempo(rows, columns):
    """Every path that moves 0, 1 or 2 columns a row, and never 0 twice running."""
    paths = [[m] for m in range(columns)]
    for _ in range(rows - 1):
        paths = [
            [*p, p[-1] + by] for p in paths for by in (0, 1, 2) if p[-1] + by < columns and p[-2:] != [p[-1] + by] * 2
        ]
    return paths


@seeded
@given(costs)
def test_accumulated_cost_agrees_with_the_plain_recurrence(cost):
    np.testing.assert_allclose(accumulated_cost(cost), cell_by_cell(cost))


@seeded
@given(costs)
def test_keeping_tempo_finds_the_cheapest_of_all_allowed_paths(cost):
    cheapest = np.full(cost.shape[1], np.inf)
    for path in paths_in_tempo(*cost.shape):
        cheapest[path[-1]] = min(cheapest[path[-1]], cost[np.arange(len(path)), path].sum())
    np.testing.assert_allclose(accumulated_cost(cost, keep_tempo=True)[-1], cheapest)


@seeded
@given(costs, st.booleans())
def test_each_match_costs_what_its_path_costs(cost, keep_tempo):
    for match in ranked_matches(cost, keep_tempo=keep_tempo):
        assert sum(cost[cell] for cell in match.path) == pytest.approx(match.cost * len(cost))
        assert (match.path[0], match.path[-1]) == ((0, match.start), (len(cost) - 1, match.end))
        allowed = {(1, 0), (1, 1), (1, 2)} if keep_tempo else {(1, 0), (1, 1), (0, 1)}
        assert set(map(tuple, np.diff(match.path, axis=0))) <= allowed


@seeded
@given(costs, st.floats(0, 1))
def test_the_list_holds_each_valley_under_the_threshold_once_and_best_first(cost, threshold):
    distance = cell_by_cell(cost)[-1] / len(cost)
    levels = [np.inf, *(d for i, d in enumerate(distance) if i == 0 or d != distance[i - 1]), np.inf]
    bottoms = [b for a, b, c in zip(levels, levels[1:], levels[2:], strict=False) if a > b < c and b <= threshold]
    assert [match.cost for match in ranked_matches(cost, threshold)] == pytest.approx(sorted(bottoms))


@seeded
@given(costs, st.sampled_from([0.1, 0.5, 1.0]))
def test_the_stream_agrees_with_a_plain_version(cost, newest):
    stream = Stream(1, cost.shape[1], newest)
    best = moved = [UNHEARD] * cost.shape[1]
    for row in 1 - cost:
        stream.step(newest * row[None].astype(np.float32))
        stayed = [(1 - newest) * moved[m] + newest * c for m, c in enumerate(row)]
        came = [max(best[m - by] if m >= by else UNHEARD for by in (1, 2)) for m in range(len(row))]
        moved = [max((1 - newest) * came[m] + newest * c, UNHEARD) for m, c in enumerate(row)]
        best = list(map(max, moved, stayed))
        np.testing.assert_allclose(stream.likeness[0], best, atol=1e-5)


def test_a_phrase_is_found_twice_though_one_is_slower_and_has_a_wrong_note():
    song = [50, 60, 62, 64, 67, 50, 48, 60, 60, 62, 65, 65, 67, 50]
    matches = ranked_matches(local_cost([60, 62, 64, 67], song), threshold=0.6)
    assert [(match.start, match.end) for match in matches] == [(1, 4), (8, 12)]


@pytest.mark.parametrize("cost", [[], [1, 2], [[np.nan]], [[-1]]])
def test_a_bad_cost_matrix_is_refused(cost):
    with pytest.raises(ValueError, match="cost must be"):
        ranked_matches(cost)


def test_vectors_are_compared_by_distance():
    assert local_cost([[0, 0]], [[3, 4], [0, 1]]).tolist() == [[5, 1]]
    with pytest.raises(ValueError, match="one kind"):
        local_cost([[0, 0]], [1, 2])
