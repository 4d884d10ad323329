import itertools
import tracemalloc

import numpy as np
import pytest
import soundfile

from bridge.listen import Tuner, tune
from bridge.listen.tuner.steady import steady_hz
from tests.support.tones import RATE, hz_of, noise, noisy, on_stage, pluck, shown, sine

HUM = sum(sine(50 * k, 1, 0.003 / k) for k in (1, 2, 3, 5, 7))
NO_NOTE = {
    "silence": np.zeros(RATE),
    "an offset": np.full(RATE, 0.3),
    "hiss": 0.1 * noise(RATE, 0),
    "pink noise": 0.1 * noise(RATE, 1),
    "rumble": 0.1 * noise(RATE, 2),
    "clicks": 0.9 * (np.arange(RATE) % 4000 == 0),
    "hum": HUM,
}


@pytest.fixture
def wav(tmp_path):
    def wav(sound, rate=RATE):
        soundfile.write(tmp_path / "note.wav", sound, rate)
        return tmp_path / "note.wav"

    return wav


def names(sound):
    return [name for name, _ in itertools.groupby(reading and reading.note for reading in shown(sound))]


def glide(hz):
    """A tone with eight harmonics, at a frequency given for every sample."""
    return 0.1 * sum(np.sin(2 * np.pi * k * np.cumsum(hz) / RATE) / k for k in range(1, 9))


@pytest.mark.parametrize("midi", range(28, 89, 6))
@pytest.mark.parametrize("string", [None, {}, {"stiffness": 2e-4}, {"lowest": 2}], ids=str)
def test_the_pitch_is_true_to_half_a_cent_from_a_basses_low_e_up(wav, midi, string):
    cents = np.random.default_rng(midi).uniform(-45, 45)
    hz = hz_of(midi, cents)
    sound = sine(hz, 0.6) if string is None else pluck(hz, 0.6, seed=midi, **string)
    for reading in (tune(wav(sound)), Tuner().hear(sound)):
        assert (reading.midi, reading.cents) == (midi, pytest.approx(cents, abs=0.5))


def test_19_notes_in_20_are_named_with_distortion_a_hall_and_noise(wav):
    right = []
    for midi in range(28, 88, 2):
        sound = on_stage(pluck(hz_of(midi, 10), 0.8, stiffness=1e-4, seed=midi), seed=midi)
        right.append(
            [reading is not None and reading.midi == midi for reading in (tune(wav(sound)), Tuner().hear(sound))]
        )
    assert np.mean(right, axis=0).min() >= 0.95


@pytest.mark.parametrize("midi, note", [(21, "A0"), (23, "B0"), (60, "C4"), (61, "C#4"), (108, "C8")])
def test_notes_are_named_over_a_pianos_range_at_any_rate(wav, midi, note):
    reading = tune(wav(pluck(hz_of(midi), 0.6, rate=48000), 48000))
    assert (reading.note, reading.hz) == (note, pytest.approx(hz_of(midi), rel=3e-4))


def test_a_bass_through_a_phone_is_named_without_its_lowest_three_partials(wav):
    assert tune(wav(pluck(hz_of(28), lowest=4))).note == "E1"


def test_the_reference_moves_every_note(wav):
    sound = pluck(415 / 2, 0.6)
    for reading in (tune(wav(sound), reference_hz=415), Tuner(reference_hz=415).hear(sound)):
        assert (reading.note, reading.cents) == ("A3", pytest.approx(0, abs=0.1))


@pytest.mark.parametrize("reference_hz", [0, 44, 4400, float("nan")])
def test_a_reference_that_is_no_concert_pitch_is_refused(reference_hz):
    with pytest.raises(ValueError, match="380 to 500 Hz"):
        Tuner(reference_hz=reference_hz)


@pytest.mark.parametrize("name", NO_NOTE)
def test_no_note_is_found_in(wav, name):
    assert tune(wav(NO_NOTE[name])) is None
    assert names(NO_NOTE[name]) == [None]


def test_a_clip_of_50_ms_holds_no_note(wav):
    assert tune(wav(pluck(440, 0.05))) is None


@pytest.mark.parametrize("around", [np.tile(HUM, 15), 1e-3 * noise(15 * RATE)], ids=["hum", "noise"])
def test_one_quiet_note_is_found_in_a_long_wait(wav, around):
    assert tune(wav(around + np.pad(0.08 * pluck(110, 1), (RATE, 13 * RATE)))).note == "A2"


def test_of_two_notes_a_file_gives_the_longer_and_not_a_pitch_between(wav):
    assert tune(wav(np.concatenate([pluck(220, 0.5), pluck(hz_of(59), 1.5)]))).hz == pytest.approx(hz_of(59), rel=3e-4)


def test_a_files_vibrato_gives_its_centre(wav):
    cents = 35 * np.sin(2 * np.pi * 5.5 * np.arange(2 * RATE) / RATE)
    assert tune(wav(glide(hz_of(69, cents)))).cents == pytest.approx(0, abs=2)


def test_a_long_recording_is_never_held_whole():
    second, minutes = np.zeros(RATE, np.float32), 10
    tracemalloc.start()
    hz = steady_hz(itertools.chain(itertools.repeat(second, 60 * minutes), [pluck(220).astype(np.float32)]))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert hz == pytest.approx(220, rel=1e-3)
    assert peak < 60 * minutes * second.nbytes / 3


@pytest.mark.parametrize("midi", [28, 33, 40, 64])
def test_the_first_name_after_a_pluck_is_right_and_needs_only_100_ms_of_sound(midi):
    sound = np.concatenate([2e-4 * noise(RATE // 4 + 50), pluck(hz_of(midi), 0.1, stiffness=1e-4)])
    assert {reading.midi for reading in shown(sound) if reading} == {midi}


def test_each_string_is_named_while_the_others_ring_on():
    strings = (40, 45, 50, 55, 59, 64)
    sound = sum(np.pad(pluck(hz_of(midi), 6 - n, seed=n), (n * RATE, 0)) for n, midi in enumerate(strings))
    assert [reading.midi for reading in shown(sound)[50::100]] == list(strings)


def test_the_needle_follows_the_peg_and_comes_to_rest():
    cents = np.interp(np.arange(5 * RATE // 2) / RATE, (0.5, 1.5), (-30, 0))
    needle = np.array([reading.cents for reading in shown(glide(hz_of(40, cents)))[30:]])
    assert np.diff(needle).min() > -0.1
    assert (needle[0], needle[-1]) == pytest.approx((-30, 0), abs=0.3)


def test_the_needle_stays_calm_while_a_note_sinks_into_the_noise():
    needle = [reading.cents for reading in shown(noisy(pluck(hz_of(40), 3), 20, seed=40))[30:] if reading]
    assert len(needle) > 200
    assert np.abs(needle).max() < 4


def test_a_slur_changes_the_note_and_silence_clears_it():
    sound = np.pad(glide(np.repeat([220, hz_of(59)], RATE)), (0, RATE))
    assert names(sound) == [None, "A3", "B3", None]


def test_the_name_does_not_flicker_halfway_between_two_notes():
    assert {reading.note for reading in shown(noisy(pluck(hz_of(40, 50))))[30:]} in ({"E2"}, {"F2"})


def test_the_size_of_the_blocks_makes_no_difference_and_damage_passes():
    sound, tuner = np.concatenate([[np.nan, np.inf, 1e30], pluck(196, 0.6)]), Tuner()
    readings = [tuner.hear(block) for block in np.split(sound, [0, 1, 777, 778, 5000])]
    assert readings[-1] == Tuner().hear(sound)
    assert readings[-1].note == "G3"
