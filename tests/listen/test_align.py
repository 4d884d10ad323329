import numpy as np
import pytest

from bridge.errors import UserError
from bridge.listen import NotTheSamePiece, align_takes
from bridge.listen.align import align_files
from tests.support.aligning import talk, write_midi, write_sound
from tests.support.music import MELODY, SHORT, STRANGER, STRUM, gig, strummed, take
from tests.support.score import Performance
from tests.support.synth import RATE

REHEARSAL = take(MELODY)


@pytest.fixture(scope="module")
def a(tmp_path_factory):
    return REHEARSAL.write(tmp_path_factory.mktemp("align") / "a.wav")


@pytest.fixture(scope="module")
def short(a):
    return take(SHORT).write(a.with_name("short.wav"))


def carried(a, b, rehearsal=REHEARSAL):
    """The alignment, and where it puts each section."""
    alignment = align_files(a, b, [s.start_s for s in rehearsal.sections])
    found = alignment.carry_sections([(s.start_s, s.end_s) for s in rehearsal.sections])
    return alignment, {s.section: at for s, at in zip(rehearsal.sections, found, strict=True) if at}


def assert_starts(found, night, song=MELODY, after_s=0.0, within_s=0.05):
    truth = {s.section: s.start_s + after_s for s in reversed(night.sections) if s.song == song.name}
    assert {name: at.start_s for name, at in found.items()} == pytest.approx(truth, abs=within_s)


def test_every_note_is_carried_through_rubato_on_another_guitar(a, tmp_path):
    night, shares = gig(MELODY, tempo=0.8, rubato=0.25, slips=0, jitter_s=0), []
    alignment = align_takes(str(a), night.write(tmp_path / "b.flac", 48000), progress=shares.append)
    errors = [alignment.carry(x.start_s) - y.start_s for x, y in zip(REHEARSAL.notes, night.notes, strict=True)]
    assert np.percentile(np.abs(errors), 95) < 0.05
    assert alignment.tempo == pytest.approx(0.8, abs=0.02)
    assert (np.diff(alignment.time_map(), axis=0) >= 0).all()
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)


@pytest.mark.parametrize("semitones", [-0.45, 2.3])
def test_another_tuning_is_allowed_for_and_measured(short, tmp_path, semitones):
    night = gig(SHORT, transpose=semitones)
    alignment, found = carried(short, night.write(tmp_path / "b.wav"), take(SHORT))
    assert_starts(found, night, SHORT)
    assert alignment.semitones == pytest.approx(semitones, abs=0.05)


def test_silence_and_talk_at_either_end_of_either_recording_are_passed_over(tmp_path):
    rehearsal, night = Performance().rest(6).play(SHORT), gig(SHORT)
    a = write_sound(tmp_path / "a.wav", talk(5), rehearsal.audio()[5 * RATE :], talk(4, 1))
    b = write_sound(tmp_path / "b.wav", np.zeros(4 * RATE), talk(8, 2), night.audio(), talk(6, 3))
    alignment, found = carried(a, b, rehearsal)
    assert_starts(found, night, SHORT, after_s=12)
    assert alignment.carry(2.0) is None


def test_a_repeat_that_is_left_out_is_not_found_and_the_rest_is(a, tmp_path):
    night = gig(MELODY, order=("intro", "verse 1", "chorus 1", "chorus 2", "outro"))
    alignment, found = carried(a, night.write(tmp_path / "b.wav"))
    assert_starts(found, night)
    assert all(at.whole for at in found.values())
    assert alignment.carry(REHEARSAL.sections[3].start_s + 4) is None


def test_an_added_repeat_and_a_solo_belong_to_no_section(a, tmp_path):
    night = Performance("nylon").rest(1).play(MELODY, MELODY.form[:2]).improvise(7).play(MELODY, MELODY.form[2:])
    _, found = carried(a, night.play(MELODY, ["outro"]).write(tmp_path / "b.wav"))
    lengths = {s.section: s.end_s - s.start_s for s in night.sections}
    assert {name: at.end_s - at.start_s for name, at in found.items()} == pytest.approx(lengths, abs=0.4)
    assert found["chorus 1"].start_s == pytest.approx(night.sections[2].start_s, abs=0.05)


def test_a_section_played_as_another_is_not_found_and_an_improvised_one_is_marked(a, tmp_path):
    night = Performance("nylon").rest(1).play(MELODY, ["intro"]).improvise(8)
    night.play(MELODY, ["chorus 1", "chorus 2", "chorus 2", "outro"])
    _, found = carried(a, night.write(tmp_path / "b.wav"))
    assert list(found) == ["intro", "verse 1", "chorus 1", "chorus 2", "outro"]
    assert [name for name, at in found.items() if not at.whole] == ["verse 1"]


def test_strumming_in_another_pattern_keeps_its_beat_through_a_change_of_tempo(tmp_path):
    other, rehearsal = strummed("D-D-DUDU", "D-DUD-D-"), take(STRUM)
    night = Performance("nylon").rest(1).play(other, other.form[:3]).play(other, other.form[3:], tempo=1.15)
    _, found = carried(rehearsal.write(tmp_path / "a.wav"), night.write(tmp_path / "b.wav"), rehearsal)
    assert_starts(found, night, STRUM, within_s=0.1)


def test_a_song_is_found_among_others_and_from_a_midi_file(tmp_path):
    night = gig(STRANGER, SHORT, MELODY, gap_s=1)
    _, found = carried(write_midi(tmp_path / "a.mid", take(SHORT)), night.write(tmp_path / "b.wav"), take(SHORT))
    assert_starts(found, night, SHORT)


@pytest.mark.parametrize("other", [lambda: gig(STRANGER).audio(), lambda: Performance().improvise(30).audio()])
def test_another_piece_is_refused(a, tmp_path, other):
    with pytest.raises(NotTheSamePiece, match=r'b\.wav: This does not sound like the same piece as "a\.wav"'):
        align_takes(a, write_sound(tmp_path / "b.wav", other()))


@pytest.mark.parametrize(
    ("sound", "words"),
    [
        (lambda: np.zeros(5 * RATE), "No playing"),
        (lambda: 0.1 * np.random.default_rng(0).standard_normal(5 * RATE), "No playing"),
        (lambda: talk(12), "No playing|same piece"),
        (lambda: take(SHORT).audio()[RATE : RATE + RATE // 20], r"lasts only 0\.05 s"),
    ],
)
def test_a_recording_with_nothing_to_align_is_named(short, tmp_path, sound, words):
    bad = write_sound(tmp_path / "bad.wav", sound())
    for pair in ((short, bad), (bad, short)):
        with pytest.raises(UserError, match=words) as refusal:
            align_takes(*pair)
        assert "bad.wav" in str(refusal.value)


def test_a_file_that_is_cut_off_is_named(short, tmp_path):
    (tmp_path / "cut.wav").write_bytes(short.read_bytes()[:300_000])
    with pytest.raises(UserError, match=r"cut\.wav: This recording is cut off"):
        align_takes(short, tmp_path / "cut.wav")
