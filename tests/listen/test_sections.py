import numpy as np
import pytest
import soundfile

from bridge.errors import UserError
from bridge.listen import propose_sections, sections
from bridge.listen.sections.form import Part
from bridge.listen.sections.names import name_parts
from tests.support.score import Performance, Song, melody, strum
from tests.support.synth import RATE
from tests.support.tones import noise, sine

_RIFF = "E2 E2 G2 E2 A2 - G2 E2 | D3 - B2 A2 Bb2 A2 G2 D3 | E2 E2 G2 E2 B2 - A2 G2 | A2 - G2 E2 D2 E2 - - |"
PARTS = {
    "intro": melody(_RIFF),
    "verse": melody(_RIFF * 2),
    "chorus": strum("C G D Em C G Am B7"),
    "bridge": melody("E4 G4 A4 - B4 A4 G4 E4 | F4 A4 C5 - B4 - F#4 D#4 | G4 B4 E5 - D5 - C5 - | A4 C5 F#4 A4 B4 - - -"),
    "outro": melody(_RIFF),
}
POP = Song("Pop", 150, PARTS, ("intro", "verse 1", "chorus 1", "verse 2", "chorus 2", "bridge", "chorus 3", "outro"))
HOOK = Song("Hook", 170, PARTS, ("chorus 1", "verse 1", "chorus 2", "verse 2", "chorus 3"))
FOLK = Song(
    "Folk",
    160,
    {"verse": strum("G Em C D G Em Am D", "D-DU-U"), "chorus": strum("C C G Bm F C Dm A", "D-DU-U")},
    ("verse 1", "verse 2", "chorus 1", "verse 3", "chorus 2"),
)


def assert_found(proposed, take):
    assert [section.start_s for section in proposed] == pytest.approx([s.start_s for s in take.sections], abs=0.25)


@pytest.mark.parametrize("song, timbre", [(POP, "driven"), (HOOK, "steel"), (FOLK, "nylon")])
def test_a_take_with_slips_gets_its_boundaries_and_names(tmp_path, song, timbre):
    take = Performance(timbre).rest(2).play(song, slips=0.04, jitter_s=0.012, rubato=0.04, transpose=0.3).rest(3)
    told = []
    proposed = propose_sections(take.write(tmp_path / "a.wav", 16000), progress=told.append)
    assert_found(proposed, take)
    assert tuple(section.name for section in proposed) == song.form
    assert [section.end_s for section in proposed[:-1]] == [section.start_s for section in proposed[1:]]
    assert proposed[-1].end_s == pytest.approx(take.sections[-1].end_s, abs=0.5)
    assert told == sorted(told) and told[-1] == 1


def test_repeats_are_found_at_another_tempo(tmp_path):
    take = Performance().rest(1).play(HOOK, HOOK.form[:2]).play(HOOK, HOOK.form[2:], tempo=1.1).rest(1)
    proposed = propose_sections(take.write(tmp_path / "a.wav", 16000))
    assert_found(proposed, take)
    assert tuple(section.name for section in proposed) == HOOK.form


@pytest.mark.parametrize("count", [1, 2, 10, 100])
def test_a_count_is_met_as_nearly_as_the_take_allows(tmp_path, count):
    proposed = propose_sections(Performance().play(FOLK).write(tmp_path / "a.wav", 16000), count=count)
    assert len(proposed) == count if count < 100 else 10 < len(proposed) < 20
    assert min(section.end_s - section.start_s for section in proposed) > 1.5


def test_a_long_recording_is_parted_into_songs(tmp_path, monkeypatch):
    monkeypatch.setattr(sections, "_LONGEST", 3000)
    night = Performance().rest(1).play(HOOK).rest(8).play(FOLK, ["verse 1"]).rest(1)
    proposed = propose_sections(night.write(tmp_path / "a.wav", 16000))
    assert [section.name for section in proposed[:5]] == [f"song 1 {name}" for name in HOOK.form]
    assert proposed[5].name.startswith("song 2")
    assert_found(proposed[:6], night)


def test_a_short_phrase_is_one_section(tmp_path):
    take = Performance().rest(1).play(Song("", 120, {"a": strum("Am E")}, ("a",))).rest(1)
    assert [section.name for section in propose_sections(take.write(tmp_path / "a.wav"))] == ["song"]


@pytest.mark.parametrize(
    "sound",
    [
        pytest.param(np.zeros(10 * RATE), id="silence"),
        pytest.param(0.1 * noise(10 * RATE), id="noise"),
        pytest.param(sine(120, 10, 0.05, RATE) + sine(360, 10, 0.02, RATE) + 1e-4 * noise(10 * RATE), id="hum"),
        pytest.param(sine(220, 0.05, rate=RATE), id="50 ms"),
    ],
)
def test_what_is_no_music_has_no_sections(tmp_path, sound):
    soundfile.write(tmp_path / "a.wav", sound, RATE)
    assert propose_sections(tmp_path / "a.wav") == []


def test_a_cut_off_file_is_refused(tmp_path):
    soundfile.write(path := tmp_path / "a.wav", sine(220, 5, rate=RATE), RATE)
    path.write_bytes(path.read_bytes()[:200_000])
    with pytest.raises(UserError, match="cut off"):
        propose_sections(path)


def test_names_are_unique_for_any_form():
    dice = np.random.default_rng(0)
    for count in range(1, 120):
        edges, musics = np.cumsum(dice.integers(12, 200, count + 1)), dice.integers(0, dice.integers(1, 99), count)
        names = name_parts([Part(*map(int, part)) for part in zip(edges, edges[1:], musics, strict=False)])
        assert len(set(names)) == count
