import numpy as np
import pytest
import soundfile
import soxr

from bridge.errors import UserError
from bridge.listen import ChordEar, find_chords
from tests.support.score import Performance, Song, melody, strum
from tests.support.synth import RATE

CHANGES = "Am F C G Em Dm B7 E"
SEVENTHS = {
    "G7": "G2+D3+F3+B3+D4+G4",
    "Cmaj7": "C3+E3+G3+B3+E4",
    "Am7": "A2+E3+G3+C4+E4",
    "D7": "D3+A3+C4+F#4",
    "C": "E3+G3+C4+E4",  # over its third
}
BAR_S = 2.0


def played(part, timbre="steel", **playing):
    return Performance(timbre).rest(1).play(Song("", 120, {"all": part}, ("all",)), **playing).rest(1)


def named(path):
    return [chord for chord in find_chords(path) if chord.name != "N"]


def heard_live(audio, block=800):
    """(time, chord) at each change."""
    ear, audio, changes = ChordEar(), soxr.resample(audio, RATE, 16000), [(0.0, None)]
    for start in range(0, len(audio), block):
        if (chord := ear.hear(audio[start : start + block])) != changes[-1][1]:
            changes.append(((start + block) / 16000, chord))
    return changes[1:]


def no_chords():
    time_s, noise = np.arange(4 * RATE) / RATE, np.random.default_rng(0).normal(0, 0.1, 4 * RATE)
    glide = 2 * np.pi * np.cumsum(140 + 35 * np.sin(2 * np.pi * 1.3 * time_s)) / RATE
    sounds = {
        "silence": 0 * noise,
        "noise": noise,
        "hum": sum(0.02 / n * np.sin(2 * np.pi * 50 * n * time_s) for n in range(1, 6)),
        "voice": sum(0.2 / n * np.sin(n * glide) for n in range(1, 12)),
        "one note": played(melody("A3 - - - - -")).audio(),
        "50 ms": played(strum("C")).audio()[round(1.1 * RATE) : round(1.15 * RATE)],
    }
    return [pytest.param(sound.astype(np.float32), id=name) for name, sound in sounds.items()]


@pytest.mark.parametrize("timbre", ["steel", "nylon", "electric", "driven"])
def test_each_change_lands_within_200_ms_with_no_flicker(tmp_path, timbre):
    chords = named(played(strum(CHANGES), timbre, jitter_s=0.01).write(tmp_path / "a.wav"))
    assert [chord.spelling for chord in chords] == CHANGES.split()
    assert [chord.start_s for chord in chords] == pytest.approx(1 + BAR_S * np.arange(8), abs=0.2)


def test_sevenths_and_an_inversion(tmp_path):
    chords = named(played(melody(" ".join(SEVENTHS.values()), step=3, velocity=0.5)).write(tmp_path / "a.wav"))
    assert [chord.spelling for chord in chords] == list(SEVENTHS)
    assert [chord.name for chord in chords] == ["G:7", "C:maj7", "A:min7", "D:7", "C:maj"]


def test_a_tune_on_top_leaves_the_chords_alone(tmp_path):
    tune = melody("E5 D5 C5 B4 A4 B4 C5 D5 | C5 D5 E5 F5 G5 F5 E5 C5", velocity=0.5)
    assert [chord.spelling for chord in named(played(strum("Am F") + tune).write(tmp_path / "a.wav"))] == ["Am", "F"]


def test_a_thin_bar_among_chords_is_named_too(tmp_path):
    thin = melody("A3 C4 E4 - A4 - E4 A4") + melody("A2", step=4, velocity=0.6)
    bars = Song("", 120, {"a": strum("C G"), "b": thin}, ("a 1", "b", "a 2"))
    chords = named(Performance("steel").rest(1).play(bars).rest(1).write(tmp_path / "a.wav"))
    assert [chord.spelling for chord in chords] == ["C", "G", "Am", "C", "G"]


@pytest.mark.parametrize(
    "semitones, wanted", [(4.35, "E G#m B C#m"), (-4.35, "Ab Cm Eb Fm"), (1, "Db Fm Ab Bbm"), (2, "D F#m A Bm")]
)
def test_chords_are_spelled_for_their_key_in_any_tuning(tmp_path, semitones, wanted):
    path = played(strum("C Em G Am"), transpose=semitones).write(tmp_path / "a.wav")
    assert [chord.spelling for chord in named(path)] == wanted.split()


def test_stretches_cover_a_quiet_recording_and_progress_only_rises(tmp_path):
    soundfile.write(tmp_path / "a.wav", 0.02 * played(strum("D G")).audio(), RATE)
    told = []
    chords = find_chords(tmp_path / "a.wav", progress=told.append)
    assert [chord.name for chord in chords] == ["N", "D:maj", "G:maj", "N"]
    assert [0, *(chord.end_s for chord in chords)] == [*(chord.start_s for chord in chords), 6]
    assert told == sorted(told) and told[-1] == pytest.approx(1)


@pytest.mark.parametrize("sound", no_chords())
def test_what_is_no_chord_gets_no_name(tmp_path, sound):
    soundfile.write(tmp_path / "a.wav", sound, RATE)
    assert [chord.name for chord in find_chords(tmp_path / "a.wav")] == ["N"]
    assert heard_live(sound) == []


def test_a_cut_off_file_is_refused(tmp_path):
    path = played(strum("C")).write(tmp_path / "a.wav")
    path.write_bytes(path.read_bytes()[:200_000])
    with pytest.raises(UserError, match="cut off"):
        find_chords(path)


def test_live_the_ring_of_the_last_chord_makes_no_seventh():
    changes = heard_live(played(strum("C G Am F G Am"), tempo=4 / 3).audio())
    assert [chord for _, chord in changes if chord] == ["C", "G", "Am", "F", "G", "Am"]


def test_live_each_chord_is_named_once_and_soon():
    changes = heard_live(played(strum(CHANGES)).rest(1).audio())
    assert [chord for _, chord in changes] == [*CHANGES.split(), None]
    delays = np.array([time_s for time_s, _ in changes[:-1]]) - (1 + BAR_S * np.arange(8))
    assert delays.min() > 0 and delays.max() < 0.6


@pytest.mark.parametrize("block", [64, 1001, 16000])
def test_live_blocks_may_have_any_size(block):
    assert [chord for _, chord in heard_live(played(strum("Em C")).rest(1).audio(), block)] == ["Em", "C", None]
