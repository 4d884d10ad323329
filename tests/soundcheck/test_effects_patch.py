import numpy as np
import pytest

from tests.soundcheck.bench import RATE, click_db, level_db, render, tone

QUIET_DB = -90  # a 16-bit sound card's smallest step
WET = [("/delay/mix", 0.5), ("/delay/feedback", 0.5), ("/delay/time", 101.0), ("/reverb/mix", 0.5)]
JUMPS = {
    "/drive": (1, 0),
    "/delay/time": (20, 333, 2000, 77),
    "/tempo": (300, 97),
    "/delay/feedback": (0.95, 0),
    "/delay/mix": (1, 0),
    "/reverb/size": (1, 0),
    "/reverb/mix": (1, 0),
    **{f"/ch/{n}/level": (10, -90) for n in (1, 2, 3, 4)},
    "/master": (10, -90),
}
NO_RAMP = {"stagebridge-ramp~.pd": {"$1 30": "$1", "lop~ 20": "*~ 1"}}
NO_FADE = {"stagebridge-delay~.pd": {"0.5 60": "0.5"}}


def jumped(folder, address, edits=None):
    """From end to end of its range: first one jump at a time, and then faster than any glide."""
    times = [*np.arange(0.6, 2.5, 0.3137), *np.arange(2.6, 3.0, 0.0113)]
    values = JUMPS[address]
    cues = [(time_s, address, float(values[n % len(values)])) for n, time_s in enumerate(times)]
    return render(folder, tone(3.5, 0.03, (1, 2, 3, 4)), [(0, *cue) for cue in WET] + cues, edits)


def echoes(folder, *cues, seconds=3.0):
    """What a single sample becomes, from its own moment on."""
    sound = np.zeros((round((0.5 + seconds) * RATE), 4))
    sound[RATE // 2, 0] = 0.5
    return render(folder, sound, [(0, *cue) for cue in cues])[RATE // 2 :]


@pytest.fixture(scope="module")
def untouched(tmp_path_factory):
    return render(tmp_path_factory.mktemp("still"), tone(3.5, 0.03, (1, 2, 3, 4)), [(0, *cue) for cue in WET])


@pytest.mark.parametrize("address", JUMPS)
def test_no_jump_clicks(tmp_path, untouched, address):
    sound = jumped(tmp_path, address)
    assert level_db(sound - untouched, 0.6, 3.5) > -65, "the jumps did nothing"
    assert click_db(sound) < QUIET_DB


@pytest.mark.parametrize("address", sorted(set(JUMPS) - {"/reverb/size"}))  # rev3~ has its own ramp for that
def test_the_same_jumps_do_click_without_their_glide(tmp_path, address):
    edits = NO_FADE if address in ("/delay/time", "/tempo") else NO_RAMP
    assert click_db(jumped(tmp_path, address, edits)) > QUIET_DB + 20


def test_at_first_input_1_passes_clean_and_the_others_are_off(tmp_path):
    sound = tone(1, 0.5, (1, 2, 3, 4))
    heard = render(tmp_path, sound, [])
    assert np.abs(heard - sound[:, :1])[RATE // 2 :].max() < 1e-4


@pytest.mark.parametrize("channel", [1, 2, 3, 4])
def test_levels_are_in_db_and_are_clamped(tmp_path, channel):
    sound, address = tone(4, 0.02, (channel,)), f"/ch/{channel}/level"
    cues = [(0, address, -6.0), (1, "/master", -12), (2, address, 99.0), (3, address, -90.0)]
    heard = render(tmp_path, sound, cues)
    gains = [level_db(heard, s + 0.5, s + 1) - level_db(sound[:, channel - 1], s + 0.5, s + 1) for s in range(4)]
    assert gains[:3] == pytest.approx([-6, -18, -2], abs=0.01)
    assert gains[3] < -200


@pytest.mark.parametrize(
    ("cue", "ms"),
    [(("/delay/time", 250.0), 250), (("/delay/time", 1.0), 20), (("/delay/time", 9e9), 2000), (("/tempo", 100.0), 600)],
)
def test_the_echo_comes_after_its_time(tmp_path, cue, ms):
    heard = echoes(tmp_path, cue, ("/delay/mix", 1.0), ("/delay/feedback", 0.0))
    assert np.flatnonzero(np.abs(heard[:, 0]) > 0.01) / RATE * 1000 == pytest.approx([ms], abs=0.1)


def test_echoes_die_away_whatever_feedback_is_asked_for(tmp_path):
    heard = echoes(tmp_path, ("/delay/mix", 1.0), ("/delay/feedback", 5.0), ("/delay/time", 100.0))
    sums = [heard[round((n / 10 - 0.01) * RATE) : round((n / 10 + 0.05) * RATE), 0].sum() for n in (1, 2, 3)]
    assert sums == pytest.approx([0.5, 0.5 * 0.95, 0.5 * 0.95**2], rel=0.01)


def test_a_larger_room_rings_longer_in_stereo(tmp_path):
    small, large = (echoes(tmp_path, ("/reverb/mix", 1.0), ("/reverb/size", size)) for size in (0.0, 7.0))
    assert level_db(small, 1, 2) + 30 < level_db(large, 1, 2) < level_db(large, 0, 1)
    assert abs(np.corrcoef(large.T)[0, 1]) < 0.5


def test_drive_adds_overtones_to_channel_1_only(tmp_path):
    def third_db(channel):
        heard = render(tmp_path, tone(2, 0.2, (channel,)), [(0, "/drive", 1.0), (0, "/ch/2/level", 0.0)])
        spectrum = np.abs(np.fft.rfft(heard[RATE:, 0]))
        return 20 * np.log10(spectrum[3 * 113] / spectrum[113] + 1e-12)

    assert third_db(1) > -15
    assert third_db(2) < -80


def test_the_output_never_reaches_full_scale(tmp_path):
    heard = render(tmp_path, tone(1, 1.0), [(0, "/ch/1/level", 10.0), (0, "/master", 10.0)])
    assert 0.9 < heard.max() < 1
    assert -1 < heard.min() < -0.9


def test_messages_that_make_no_sense_change_nothing(tmp_path):
    junk = [("/master",), ("/master", "loud"), ("/ch/9/level", 5.0), ("/ch/1/pan", 1.0), ("/ch/1/level",), ("/ch",)]
    junk += [("/tempo", 0.0), ("/tempo", -5.0), ("/delay", 1.0), ("/delay/time", "long"), ("/wah", 1.0)]
    wet = [(0, *cue) for cue in WET]
    assert (render(tmp_path, tone(1), wet + [(0.3, *cue) for cue in junk]) == render(tmp_path, tone(1), wet)).all()
