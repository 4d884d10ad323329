"""The public Python names, and programs that use them as the release's docs did."""

import importlib

import numpy as np
import pytest
import soundfile

from bridge import listen
from bridge.follow import dtw
from tests.release import surface


def sines(*pitches_hz):
    return sum(0.2 * np.sin(2 * np.pi * hz * np.arange(16000) / 16000) for hz in pitches_hz)


def written(path, audio):
    soundfile.write(path, audio, 16000)
    return str(path)


def test_every_name_takes_the_same_arguments(pinned):
    for path, calls in surface.read(pinned, "python").items():
        module, _, name = path.rpartition(".")
        assert name in importlib.import_module(module).__all__
        today = surface.parameters(module, name)
        for call, then in calls.items():
            assert set(then["accepts"]) - set(today[call]["accepts"]) == set(), path + call
            assert set(today[call]["required"]) - set(then["required"]) == set(), path + call


def test_matcher_gives_the_documented_answer():
    cost = dtw.local_cost([60, 62, 64, 67], [50, 60, 62, 64, 67, 50, 48, 60, 60, 62, 65, 65, 67, 50])
    matches = dtw.ranked_matches(cost, threshold=0.6)
    assert [(match.start, match.end, match.cost) for match in matches] == [(1, 4, 0.0), (8, 12, 0.5)]
    assert isinstance(matches[0], dtw.Subsequence)
    assert list(map(tuple, matches[0].path)) == [(0, 1), (1, 2), (2, 3), (3, 4)]
    assert dtw.accumulated_cost(cost, keep_tempo=True).shape == (4, 14)
    with pytest.raises(ValueError):
        dtw.ranked_matches(-cost)


def test_tuner_gives_a_reading(tmp_path):
    reading = listen.tune(written(tmp_path / "a.wav", sines(110)))
    assert isinstance(reading, listen.Reading)
    assert (reading.note, reading.midi, round(reading.cents / 10), round(reading.hz)) == ("A2", 45, 0, 110)
    assert listen.Tuner().hear(sines(110)).note == "A2"


def test_chords_have_names_and_times(tmp_path):
    block = sines(220, 261.6, 329.6)
    chord = max(listen.find_chords(written(tmp_path / "am.wav", block)), key=lambda c: c.end_s - c.start_s)
    assert isinstance(chord, listen.Chord)
    assert (chord.name, chord.spelling) == ("A:min", "Am")
    assert listen.ChordEar().hear(block) == "Am"


def test_resonators_give_energies_and_a_picture(tmp_path):
    bank = listen.Resonators(bands=256)
    energies = bank.hear(sines(440))
    assert (energies.shape, len(bank.delay_s), bank.step_s) == ((100, 256), 256, 0.01)
    assert bank.hz[energies[-1].argmax()] == pytest.approx(440, rel=0.03)
    listen.draw_spectrogram(written(tmp_path / "a.wav", sines(440)), bands=256).save(tmp_path / "a.png")


def test_proposed_sections_have_names_and_times(pinned):
    section = listen.propose_sections(pinned / "show" / "takes" / "lantern.ogg", count=None)[0]
    assert isinstance(section, listen.Proposed)
    assert section.name and section.start_s < section.end_s


def test_alignment_carries_a_moment(pinned):
    take = pinned / "show" / "takes" / "lantern.ogg"
    alignment = listen.align_takes(take, take, marks_s=[0.5, 4.5, 8.5])
    assert isinstance(alignment, listen.Alignment)
    assert (alignment.carry(6.0), alignment.semitones, alignment.tempo) == pytest.approx((6, 0, 1), abs=0.2)
    assert all(abs(a_s - b_s) < 1 for a_s, b_s in alignment.time_map(step_s=0.1))


def test_piano_notes_have_pitch_times_and_velocity(pinned):
    shares = []
    note = listen.transcribe_piano(pinned / "piano" / "waltz.ogg", sensitivity=0.5, progress=shares.append)[0]
    assert isinstance(note, listen.Note)
    assert 21 <= note.midi <= 108 and note.start_s < note.end_s and 0 < note.velocity < 128
    assert shares and all(0 <= share <= 1 for share in shares)


def test_errors_keep_their_kinds(tmp_path):
    assert issubclass(listen.NotTheSamePiece, listen.UserError)
    with pytest.raises(listen.UserError):
        listen.tune(tmp_path / "missing.wav")
    with pytest.raises(ValueError):
        listen.Tuner().hear(np.zeros((100, 2)))
