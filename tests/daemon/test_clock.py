from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bridge.daemon.clock import FrameClock
from bridge.ear.frame import FRAME_S, HOP, RATE


def feed(clock, counts, wall_s=0.0, rate=RATE):
    return [clock.frame(count, rate, wall_s + i * FRAME_S) for i, count in enumerate(counts)]


def in_frames(times):
    return [time and round(time / FRAME_S) for time in times]


def test_time_is_the_count_of_hops_at_pds_own_rate():
    assert feed(FrameClock(), [1, 2, 3], wall_s=77, rate=48000) == [n * HOP / 48000 for n in (1, 2, 3)]


def test_lost_frames_leave_a_gap_and_doubled_or_late_ones_are_dropped():
    times = feed(FrameClock(), [1, 2, 2, 6, 3, 4, 5, 7, 50])
    assert in_frames(times) == [1, 2, None, 6, None, None, None, 7, 50]


def test_restart_goes_on_from_the_time_that_has_passed():
    clock = FrameClock()
    feed(clock, range(1, 431))
    times = feed(clock, range(1, 11), wall_s=430 * FRAME_S + 3)
    assert times[-1] == approx(440 * FRAME_S + 3)
    assert times.count(None) == 2


def test_restart_soon_after_the_start_is_not_taken_for_old_frames():
    clock = FrameClock()
    feed(clock, range(1, 21))
    assert feed(clock, range(1, 6), wall_s=2)[-1] == approx(2 + 5 * FRAME_S)


def test_one_frame_with_a_wild_count_does_not_move_time():
    assert in_frames(feed(FrameClock(), [500, 9e6, 501, 3, 502])) == [500, None, 501, None, 502]


def test_frames_take_over_from_notes_without_a_step_back():
    clock = FrameClock()
    for tick in range(100):
        clock.tick(tick * FRAME_S)
    assert in_frames(feed(clock, [1, 2], wall_s=100 * FRAME_S)) == [101, 102]


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 2000), st.integers(1, 6), st.sampled_from([44100, 48000]), st.floats(0, 2))))
def test_time_always_rises(bursts):
    clock, wall_s, times = FrameClock(), 0.0, []
    for first, length, rate, gap_s in bursts:
        wall_s += gap_s
        times += [clock.frame(count, rate, wall_s) for count in range(first, first + length)]
    assert all(a < b for a, b in pairwise(time for time in times if time is not None))


def test_backlog_after_a_stall_is_dropped_up_to_its_last_second():
    clock = FrameClock()
    feed(clock, range(1, 44))
    heard = [time for count in range(44, 259) if (time := clock.frame(count, RATE, 257 * FRAME_S))]
    assert in_frames(heard) == list(range(215, 259))


def test_sound_that_was_lost_in_a_stall_counts_as_time():
    clock = FrameClock()
    feed(clock, range(1, 44))
    times = feed(clock, range(44, 87), wall_s=43 * FRAME_S + 5)
    assert times.count(None) < 15
    assert times[-1] == approx(86 * FRAME_S + 5, abs=0.01)


def test_slow_sound_card_never_makes_frames_stale():
    clock = FrameClock()
    assert all(clock.frame(count, RATE, count * FRAME_S * 1.005) for count in range(1, 20_000))
