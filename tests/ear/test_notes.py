import pytest

from bridge.ear.notes import NoteEar, analyse_midi
from bridge.errors import UserError


def level_after(ear, frames):
    return float([ear.frame() for _ in range(frames)][-1].level_db)


def test_a_note_shows_as_its_pitch_and_its_partials():
    ear = NoteEar()
    ear.note_on(69, 100)
    frame = ear.frame()
    assert frame.pitches[0, 0] == 69
    assert frame.peaks[:2, 0].tolist() == [440, 880]
    assert frame.spectrum.argmax() == round(440 * 2048 / 44100)


def test_a_released_note_dies_unless_the_pedal_holds_it():
    levels = []
    for pedal in (False, True):
        ear = NoteEar()
        ear.sustain(pedal)
        ear.note_on(60, 100)
        ear.note_on(60, 0)
        levels.append(level_after(ear, 30))
    assert levels[0] == 0 and levels[1] > 60


def test_a_bare_note_replaces_the_last_and_ends_by_itself():
    ear = NoteEar()
    ear.bare_note(60)
    ear.bare_note(64)
    level_after(ear, 25)
    assert ear.frame().pitches[:, 0].tolist() == [64, 0, 0]
    assert level_after(ear, 100) == 0


@pytest.mark.parametrize("pitch", [float("nan"), float("inf"), -1500, 0, 1e9])
def test_an_impossible_pitch_is_ignored(pitch):
    ear = NoteEar()
    ear.bare_note(pitch)
    assert level_after(ear, 1) == 0


def test_a_damaged_midi_file_gets_a_plain_sentence(tmp_path):
    (path := tmp_path / "take.mid").write_bytes(b"MThd\0\0\0\6\0\1")
    with pytest.raises(UserError, match=r"take\.mid: .*Export it again"):
        analyse_midi(path)
