import os

import numpy as np
import pytest
import soundfile

from bridge.errors import UserError
from bridge.setlist import store
from bridge.setlist.databases import load_databases
from bridge.setlist.forecast import forecast
from bridge.setlist.load import load_setlist
from bridge.songs import makers
from tests.support.aligning import write_midi
from tests.support.following import database, follow
from tests.support.music import MELODY, SHORT, gig, take, write_show
from tests.support.score import Part, Song, melody


@pytest.fixture
def show(tmp_path, monkeypatch):
    monkeypatch.setenv(store.OVERRIDE, str(tmp_path / "cache"))
    return write_show(tmp_path, [SHORT])


def builds(show):
    """Whether loading had to learn anything."""
    told = []
    load_databases(load_setlist(show), lambda *progress: told.append(progress))
    return bool(told)


def stored(show):
    (path,) = (show.parent / "cache").rglob("*.npz")
    return path


def test_a_stored_database_is_used_again_and_is_the_same(show):
    (built,), (read,) = load_databases(load_setlist(show)), load_databases(load_setlist(show))
    assert not builds(show)
    for name, value in vars(built).items():
        np.testing.assert_array_equal(getattr(read, name), value)
    assert np.load(stored(show))["version"] == store.FORMAT_VERSION


def test_a_changed_take_is_learned_again_even_with_its_old_date(show):
    builds(show)
    path = show.parent / "takes/pebble.wav"
    before = path.stat()
    take(SHORT, timbre="nylon").write(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert builds(show)
    assert stored(show)  # still one file


def test_changed_labels_are_learned_again(show):
    builds(show)
    path = show.parent / "takes/pebble.txt"
    path.write_text(path.read_text().replace("4.500000", "4.750000"))
    assert builds(show)


def test_a_changed_patch_has_songs_learned_again(show, tmp_path, monkeypatch):
    builds(show)
    name = "stagebridge-frames~.pd"
    (tmp_path / "stream.pd").write_bytes((makers.PATCHES / "stream.pd").read_bytes())
    (tmp_path / name).write_bytes((makers.PATCHES / name).read_bytes().replace(b"amp-range 20", b"amp-range 21"))
    monkeypatch.setattr(makers, "PATCHES", tmp_path)
    monkeypatch.setattr(makers, "digest", makers.digest.__wrapped__)
    assert builds(show)


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[:9000] + b"????" + b[9004:]])
def test_a_damaged_database_is_built_again(show, damage):
    builds(show)
    stored(show).write_bytes(damage(stored(show).read_bytes()))
    assert builds(show)
    assert not builds(show)


def test_a_cache_that_cannot_be_written_stops_nothing(show):
    (show.parent / "cache").write_text("a file where the folder should be")
    assert load_databases(load_setlist(show))[0].sections == 3


def test_a_silent_take_and_a_label_past_the_end_are_told_together(tmp_path):
    show = write_show(tmp_path, [SHORT, Song("Other", 120, SHORT.parts, SHORT.form)])
    soundfile.write(tmp_path / "takes/pebble.wav", np.zeros(44100 * 13), 44100)
    with (tmp_path / "takes/other.txt").open("a") as labels:
        labels.write("99\t100\tcoda\n")
    with pytest.raises(UserError) as refusal:
        load_databases(load_setlist(show))
    silent, late = map(str, refusal.value.problems)
    assert silent.startswith(f"{show}:5:") and "is silent" in silent
    assert late.startswith(f"{show}:9:") and '"coda" starts at 99.0 s' in late


@pytest.mark.parametrize(("name", "rate"), [("a.aiff", 48000), ("a.flac", 96000), ("a.ogg", 22050), ("a.mp3", 44100)])
def test_a_take_in_any_format_teaches_the_song(show, name, rate):
    take(SHORT).write(show.parent / "takes" / name, rate)
    show.write_text(show.read_text().replace("pebble.wav", name))
    night = gig(SHORT)
    assert abs(follow([SHORT], night.audio(), load_databases(load_setlist(show))).errors(night)[1:]).max() < 0.15


def test_a_midi_file_with_markers_teaches_the_song(tmp_path):
    write_midi(tmp_path / "song.mid", take(MELODY), markers=True)
    (tmp_path / "show.yaml").write_text("name: Keys\nsongs:\n  - name: Meadow\n    takes:\n      - {file: song.mid}\n")
    night, databases = gig(MELODY), load_databases(load_setlist(tmp_path / "show.yaml"))
    assert abs(follow([MELODY], night.audio(), databases).errors(night)[1:]).max() < 0.15


def warnings_for(song, folder):
    return forecast(load_setlist(write_show(folder, [song])).songs[0], database(song))


def test_the_forecast_names_sections_that_sound_alike(tmp_path):
    (warning,) = warnings_for(MELODY, tmp_path)
    assert '"verse 1" and "verse 2" sound alike; so do "chorus 1" and "chorus 2".' in warning


def test_the_forecast_names_starts_that_are_hard_to_hear(tmp_path):
    parts = {
        **SHORT.parts,
        "chorus": melody("C5 B4 G4 D5 B4 E5 . . | . . . ."),
        "hush": melody(". . . . F#4 G#4 A#4 C#5 | D#4 F#4 G#4 A#4"),
    }
    (warning,) = warnings_for(Song("Hush", 120, parts, ("verse", "chorus", "hush")), tmp_path)
    assert 'the start of "hush" will be hard to hear' in warning


def test_a_clear_song_gets_no_warning(tmp_path):
    assert warnings_for(SHORT, tmp_path) == []


def test_the_forecast_names_a_start_in_the_middle_of_a_ringing_note(tmp_path):
    parts = {**SHORT.parts, "chorus": Part(((0, 6, 69, 0.8), (0, 6, 57, 0.8)), 2), "tail": melody(". " * 8 + "D4 F#4")}
    warnings = warnings_for(Song("Ring", 120, parts, ("verse", "chorus", "tail")), tmp_path)
    assert 'the start of "tail" will be hard to hear: little changes there' in " ".join(warnings)
