"""The song is played as written, but never as it was rehearsed."""

import numpy as np
import pytest

from bridge.songs.learn import learn
from tests.support import band
from tests.support.following import follow, frames_of, recording
from tests.support.music import MELODY, RIFF, SHORT, STRUM, gig, strummed, take
from tests.support.score import Performance, Song, melody

SONGS = [MELODY, RIFF, STRUM]


def assert_on_time(night, audio=None, songs=SONGS, within_s=0.15, **options):
    errors = follow(songs, night.audio() if audio is None else audio, **options).errors(night)
    assert 0 < errors[0] < 3
    assert np.abs(errors[1:]).max() < within_s


def test_second_chorus_fires_its_own_cue():
    assert_on_time(gig(MELODY))


def test_one_riff_in_intro_verses_and_outro_gets_four_cues():
    assert_on_time(gig(RIFF))


def test_strumming_that_shares_only_chords_and_pulse_is_followed():
    assert_on_time(gig(strummed("D--UDU-U", "D-D-DUDU")))


@pytest.mark.parametrize("tempo", [0.5, 2.0])
def test_half_and_double_tempo_are_followed(tempo):
    assert_on_time(gig(MELODY, tempo=tempo))


def test_rubato_is_followed():
    assert_on_time(gig(MELODY, rubato=0.3, jitter_s=0.02))


def test_wrong_and_missed_notes_are_forgiven():
    assert_on_time(gig(MELODY, slips=0.2))


def test_an_overdriven_amp_is_followed():
    night = gig(RIFF)
    assert_on_time(night, 0.3 * np.tanh(25 * night.audio()))


def test_a_hall_with_a_crowd_is_followed():
    night = gig(STRUM)
    assert_on_time(night, band.under(band.hall(night.audio()), band.crowd(night.seconds), 12), within_s=0.3)


@pytest.mark.parametrize("cents", [-35, 35])
def test_an_instrument_out_of_tune_is_followed(cents):
    assert_on_time(gig(RIFF, transpose=cents / 100))


@pytest.mark.parametrize("song", [RIFF, STRUM], ids=["riff", "strum"])
def test_drums_and_bass_in_the_input_are_ignored(song):
    night = gig(song)
    assert_on_time(night, band.under(night.audio(), band.rhythm_section(night, song), 12))


def test_a_written_rest_is_counted_through():
    parts = {**SHORT.parts, "break": melody("E4 G#4 B4 E5 . . . . | . . . . . . . . | F#4 A4 C#5 A4 . . . .")}
    song = Song("Hush", 120, parts, ("verse", "break", "chorus", "outro"))
    night = gig(song)
    followed = follow([song], night.audio())
    assert np.abs(followed.errors(night)[1:]).max() < 0.15
    assert followed.at(night.sections[1].start_s + 3).status == "following"


def test_a_song_ends_only_when_its_held_last_chord_has_died_away():
    night = Performance("nylon").rest(1).play(RIFF)
    night.notes[-3:] = [note._replace(length_s=note.length_s + 2) for note in night.notes[-3:]]
    followed = follow(SONGS, night.rest(7).audio())
    assert followed.sections == list(RIFF.form)
    (ended,) = [belief for belief in followed.beliefs if belief.ended is not None]
    assert ended.ended == 1
    assert night.sections[-1].end_s < ended.time_s < night.sections[-1].end_s + 5
    assert followed.beliefs[-1].status == "waiting"


def test_lost_frames_do_not_shift_the_cues():
    assert_on_time(gig(MELODY), skip=lambda count: count % 11 == 0 or 400 < count < 425)


def test_tempo_and_the_next_cue_are_predicted():
    night = gig(MELODY, tempo=1.2)
    belief = follow(SONGS, night.audio()).at(night.sections[3].start_s - 1.5)
    assert belief.speed == pytest.approx(1.2, rel=0.03)
    assert belief.bpm == pytest.approx(144, rel=0.03)
    assert belief.upcoming.section == 3
    assert belief.upcoming.in_s == pytest.approx(1.5, abs=0.12)


def test_a_capo_needs_only_a_hint():
    night, rehearsal = gig(STRUM, transpose=3), recording(take(STRUM))
    assert_on_time(night, songs=[STRUM], databases=[learn([rehearsal], transpose=3)])


def test_a_second_take_makes_the_follower_surer():
    takes = [recording(take(strummed("D---D---", "D---D---"))), recording(take(strummed("D-DUDUDU"), tempo=1.1))]
    night = gig(strummed("D-DU-UDU", "DUDUD-DU"))
    frames = frames_of(night.audio())
    one, two = (follow([STRUM], frames, [learn(takes[:count])]) for count in (1, 2))
    assert np.abs(two.errors(night)[1:]).max() < 0.3
    costs = [np.mean([b.matches[0].cost for b in followed.beliefs if b.matches]) for followed in (one, two)]
    assert costs[1] < costs[0]
