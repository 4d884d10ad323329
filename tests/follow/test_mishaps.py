"""The player leaves the plan."""

import numpy as np
import pytest

from tests.support import band
from tests.support.following import follow
from tests.support.music import MELODY, RIFF, SHORT, STRANGER, STRUM, gig
from tests.support.score import Performance
from tests.support.synth import RATE, Note

SONGS = [MELODY, RIFF, STRUM]
FORM = MELODY.form  # intro, verse 1, chorus 1, verse 2, chorus 2, outro


def start():
    return Performance("nylon", 1).rest(1)


def test_a_stop_in_mid_section_holds_the_stage_and_then_goes_on():
    night = gig(MELODY)
    at = night.sections[2].start_s + 3.1
    audio = np.insert(night.audio(), int(at * RATE), np.zeros(6 * RATE))
    night.sections[3:] = [played._replace(start_s=played.start_s + 6) for played in night.sections[3:]]
    followed = follow(SONGS, audio)
    assert np.abs(followed.errors(night)[1:]).max() < 0.15
    assert [followed.at(at + later).status for later in (-1, 4, 8)] == ["following", "unsure", "following"]


def test_a_stop_at_the_end_of_a_section_fires_the_next_cue_only_with_its_first_note():
    night = start().play(MELODY, FORM[:2]).rest(3).play(MELODY, FORM[2:])
    errors = follow(SONGS, night.audio()).errors(night)
    assert 0 < errors[2] < 0.4


def test_after_a_silence_the_player_is_found_somewhere_else():
    first, second = start().play(MELODY, FORM[:2]), Performance("nylon").rest(3).play(MELODY, ["outro"])
    followed = follow(SONGS, np.concatenate([first.audio()[: 9 * RATE], second.audio()]))
    assert followed.sections == ["intro", "verse 1", "outro"]
    assert 12 < followed.cues[-1][2] < 14


def test_a_repeated_section_fires_again_and_nothing_else_does():
    night = start().play(MELODY, [*FORM[:3], *FORM[2:]])
    followed = follow(SONGS, night.audio())
    assert followed.errors(night)[1:].max() < 2
    assert [b.entered.how for b in followed.beliefs if b.entered][:5] == ["start", "turn", "turn", "repeat", "turn"]


def test_a_section_left_out_gets_no_cue():
    night = start().play(RIFF, [name for name in RIFF.form if name != "bridge"])
    assert follow(SONGS, night.audio()).errors(night)[1:].max() < 2


def solo(**playing):
    return start().play(RIFF, RIFF.form[:2]).improvise(10, **playing).play(RIFF, RIFF.form[2:])


def test_a_solo_that_begins_like_the_next_section_costs_at_most_that_one_early_cue():
    night = solo()
    assert np.abs(follow(SONGS, night.audio()).errors(night)[3:]).max() < 0.15


FIRST_NOTE_FITS = pytest.mark.xfail(
    strict=True, reason="The solo's first note does not speak against the next section."
)


@pytest.mark.parametrize(
    "pedal", [pytest.param(False, marks=FIRST_NOTE_FITS), True], ids=["without the pedal", "with the pedal"]
)
def test_a_solo_between_sections_fires_nothing(pedal):
    night = solo() if pedal else solo(scale=(59, 61, 63, 66, 68, 71, 73, 75, 78))
    began, ended = night.improvised[0]
    followed = follow(SONGS, night.audio(), commands=[(began - 0.3, "pause"), (ended - 0.3, "resume")] * pedal)
    assert 0 < followed.errors(night)[2] < 2
    assert followed.at(began + 6).status == ("unsure" if pedal else "lost")


def test_nothing_is_entered_while_paused_and_the_player_is_found_on_resume():
    night = gig(MELODY)
    pause = [(night.sections[1].start_s + 2, "pause"), (night.sections[2].start_s + 3, "resume")]
    errors = follow(SONGS, night.audio(), commands=pause).errors(night)
    assert 3 <= errors[2] < 5


def test_a_song_given_up_does_not_let_other_music_fire_its_cues():
    night = start().play(MELODY, FORM[:2]).improvise(28, scale=(56, 58, 61, 63, 66, 68)).play(STRANGER)
    assert follow(SONGS, night.audio()).sections == ["intro", "verse 1"]


def test_a_late_start_is_found():
    night = start().play(RIFF, RIFF.form[4:])
    assert follow(SONGS, night.audio()).errors(night)[0] < 3


def test_songs_are_found_out_of_order():
    night = gig(STRUM, MELODY)
    assert follow(SONGS, night.audio()).errors(night).max() < 3


def test_a_song_deep_in_a_large_library_is_found_by_the_ranked_list():
    night, songs = gig(RIFF), [SHORT] * 20 + [RIFF] + [STRUM] * 20
    errors = follow(songs, night.audio()).errors(night)
    assert errors[0] < 3
    assert np.abs(errors[1:]).max() < 0.15


def test_a_far_song_is_found_when_the_player_runs_into_it():
    night = start().play(MELODY, FORM[:2]).play(RIFF, RIFF.form[2:]).rest(1)
    followed = follow([MELODY] + [SHORT] * 10 + [RIFF], night.audio())
    assert followed.cues[-1][:2] == (RIFF.name, "outro")
    assert next(time_s for song, _, time_s in followed.cues if song == RIFF.name) < night.sections[2].start_s + 5


def test_talk_tuning_noodling_and_other_music_fire_nothing():
    night = start().improvise(15).rest(1.5).play(STRANGER).rest(2)
    for string in (40, 45, 50, 55, 59, 64):
        for flat in (0.4, 0.15, 0):
            night.notes.append(Note(night.seconds, 0.9, string - flat, 0.8))
            night.rest(0.9)
    followed = follow(SONGS, np.concatenate([band.talk(8), night.audio()]))
    assert followed.cues == []
    assert {belief.status for belief in followed.beliefs} == {"waiting"}


def test_a_go_to_tells_twins_apart():
    night = start().play(MELODY, FORM[3:])
    followed = follow(SONGS, night.audio(), commands=[(0.5, "goto", 0, 3)])
    assert followed.sections == ["chorus 2", "outro"]


def test_a_go_to_is_not_undone_by_what_is_still_being_played():
    night = start().play(MELODY, ["intro", "verse 1", "outro"])
    followed = follow(SONGS, night.audio(), commands=[(night.sections[1].start_s + 2, "goto", 0, 5)])
    assert followed.sections == ["intro", "verse 1"]
    assert followed.at(night.sections[2].start_s + 3).status == "following"


def test_cues_do_not_depend_on_what_comes_later():
    audio = gig(SHORT).audio()
    whole = follow([SHORT], audio)
    cut = follow([SHORT], audio[: int((whole.cues[1][2] + 0.01) * RATE)])
    assert cut.cues == whole.cues[:2]
