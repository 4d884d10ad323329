import numpy as np
import pytest

from bridge.listen.piano import analysis, transcribe_piano
from bridge.listen.piano.velocity import velocities
from tests.support.piano import RATE, play, record, waltz


@pytest.fixture
def hear(tmp_path):
    return lambda audio, **options: transcribe_piano(record(tmp_path / "piano.wav", audio), **options)


def f1(played, found):
    hits = sum(any(n.midi == pitch and abs(n.start_s - start) < 0.03 for n in found) for start, _, pitch, _ in played)
    return 2 * hits / (len(played) + len(found))


def test_a_waltz_is_written_down(hear):
    assert f1(waltz(), hear(play(waltz()))) >= 0.95


def test_overtones_do_not_become_notes_anywhere_on_the_keyboard(hear):
    pitches = [21, *range(24, 109, 7)]
    found = hear(play([(0.3 + 0.8 * i, 0.6, pitch, 100) for i, pitch in enumerate(pitches)]))
    assert [note.midi for note in found] == pitches


def test_quiet_and_low_notes_among_loud_ones_are_kept(hear):
    played = [(0.3, 1.5, 72, 110), (0.3, 1.5, 76, 110), (0.9, 0.8, 31, 40), (2.2, 0.5, 62, 20), (3.0, 0.6, 26, 25)]
    assert f1(played, hear(play(played))) == 1


def test_a_held_note_is_one_note_and_a_repeated_one_is_many(hear):
    played = [(0.3, 2.5, 48, 80)] + [(0.6 + 0.14 * i, 0.11, 69, 80) for i in range(10)]
    assert f1(played, hear(play(played))) == 1


def test_lengths_and_velocities_follow_the_playing(hear):
    played = [(0.3, 0.2, 60, 35), (1.0, 1.4, 64, 60), (3.0, 0.6, 55, 85), (4.2, 0.3, 67, 115)]
    found = hear(play(played))
    assert [note.end_s - note.start_s for note in found] == pytest.approx([note[1] for note in played], abs=0.1)
    assert min(np.diff([note.velocity for note in found])) > 0


@pytest.mark.parametrize("pitch", [43, 60, 79])
def test_a_crescendo_on_one_key_keeps_its_steps(hear, pitch):
    played = [25, 40, 60, 85, 115]
    found = hear(play([(0.3 + 0.8 * i, 0.5, pitch, velocity) for i, velocity in enumerate(played)]))
    assert len(found) == len(played) and min(np.diff([note.velocity for note in found])) >= 10


def test_a_key_that_the_room_favours_is_evened_out_but_an_accent_stays():
    keys = np.tile(np.arange(40, 48), 30)
    levels_db = np.where(keys == 43, -4.0, -10.0)
    levels_db[102] = -4
    struck = np.array(velocities(np.arange(len(keys)) * 0.2, keys, levels_db))
    usual = np.median(struck)
    assert struck[102] - usual > 20 and struck[keys == 43].max() - usual < 8


def test_a_quiet_piece_after_a_loud_one_is_kept(hear):
    loud = play(waltz())
    found = hear(np.concatenate([loud, loud * 10 ** (-30 / 20)]))
    later = [(start + len(loud) / RATE, *rest) for start, *rest in waltz()]
    assert f1(waltz() + later, found) >= 0.95


def test_a_note_on_the_very_first_sample_is_kept(hear):
    played = [(0, 2, 36, 80), (0, 2, 64, 80)]
    assert f1(played, hear(play(played))) == 1


@pytest.mark.parametrize("cents", [-40, 40])
def test_a_piano_off_concert_pitch_gives_the_same_keys(hear, cents):
    assert f1(waltz(), hear(play(waltz(), cents))) >= 0.95


@pytest.mark.parametrize(("gain", "offset"), [(0.001, 0), (30, 0), (0.1, 0.3)])
def test_the_level_of_the_recording_does_not_matter(hear, gain, offset):
    assert f1(waltz(), hear(play(waltz()) * gain + offset)) >= 0.95


def test_the_seams_between_chunks_do_not_show(tmp_path, monkeypatch):
    path = record(tmp_path / "waltz.wav", play(waltz()))
    whole = analysis.analyse(path).keys.astype(int)
    monkeypatch.setattr(analysis, "CHUNK", 70)
    assert np.abs(analysis.analyse(path).keys - whole).max() <= 1


def test_a_higher_sensitivity_only_adds_notes(hear):
    audio = play(waltz())
    audio += np.random.default_rng(1).normal(0, 0.1, len(audio))
    few, many = ({(note.midi, note.start_s) for note in hear(audio, sensitivity=value)} for value in (0, 1))
    assert few < many


NOISE = np.random.default_rng(2).normal(0, 0.1, 4 * RATE)
NO_MUSIC = {
    "silence": np.zeros(RATE),
    "offset": np.full(RATE, 0.2),
    "hiss": NOISE,
    "rumble": np.convolve(NOISE, 0.99 ** np.arange(600), "same") / 10,
    "hum": sum(np.sin(2 * np.pi * 50 * k * np.arange(4 * RATE) / RATE) / k for k in range(1, 8)) / 9 + NOISE / 50,
    "clicks": (np.arange(3 * RATE) % 9000 == 4000) * 0.9,
    "one sample": np.ones(1),
    "50 ms": play([(0, 1, 60, 90)])[: RATE // 20],
}


@pytest.mark.parametrize("name", NO_MUSIC)
def test_no_music_gives_no_notes(hear, name):
    assert hear(NO_MUSIC[name]) == []


def test_progress_rises_to_the_end(hear):
    shares = []
    hear(play(waltz()), progress=shares.append)
    assert len(shares) > 2 and shares == sorted(shares) and shares[-1] == 1


@pytest.mark.parametrize("sensitivity", [-0.1, 50, float("nan")])
def test_a_sensitivity_out_of_range_is_refused(hear, sensitivity):
    with pytest.raises(ValueError, match="from 0"):
        hear(NOISE, sensitivity=sensitivity)
