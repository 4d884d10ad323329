"""Gaps, other music, early presses and repeats: where two readings are open, and where none is."""

from dataclasses import replace

import numpy as np
import pytest

from bridge.follow.database import Hints
from tests.support import band
from tests.support.following import database, follow, frames_of
from tests.support.music import MELODY, RIFF, STRUM, gig, strummed
from tests.support.score import Performance, Song, strum
from tests.support.synth import RATE

FREELY = strummed("D--UDU-U", "D-D-DUDU")


@pytest.mark.parametrize(("song", "played"), [(MELODY, MELODY), (STRUM, FREELY)], ids=["melody", "strum"])
@pytest.mark.parametrize("went_on", [True, False], ids=["went on", "stopped"])
def test_after_a_gap_the_sound_says_whether_the_song_went_on(song, played, went_on):
    night = gig(played)
    audio, at = night.audio(), int((night.sections[2].start_s - 3) * RATE)
    if went_on:
        audio[at : at + 6 * RATE] = 0
    else:
        audio = np.insert(audio, at, np.zeros(6 * RATE))
        night.sections[2:] = [later._replace(start_s=later.start_s + 6) for later in night.sections[2:]]
    errors = follow([song], audio).errors(night)
    assert 3 < errors[2] < 5.5 if went_on else abs(errors[2]) < 0.3
    assert np.abs(errors[3:]).max() < 0.15


def test_another_song_by_the_same_band_in_the_same_key_fires_nothing():
    """It has the song's chords, but none of its changes. With a few seconds in common, it can fire."""
    other = Song("Other", 100, {"a": strum("C Em F Dm"), "b": strum("Em G Em Dm")}, ("a 1", "b 1", "a 2", "b 2"))
    night = gig(other)
    assert follow([STRUM, RIFF], band.under(night.audio(), band.rhythm_section(night, other), 0)).cues == []


def test_a_song_that_only_begins_like_one_in_the_setlist_is_dropped():
    parts = {"intro": STRUM.parts["intro"], "a": strum("D A Bm G"), "b": strum("Em G D A")}
    followed = follow([STRUM], gig(Song("Other", 100, parts, ("intro", "a 1", "b 1", "a 2", "b 2"))).audio())
    assert followed.sections[0] == "intro"
    assert followed.cues[-1][2] < 9  # the two songs part at 5.4 s
    assert followed.beliefs[-1].status == "lost"


@pytest.mark.parametrize("song", [RIFF, STRUM], ids=["riff", "strum"])
@pytest.mark.parametrize("bars", [0.25, 1, 1.7])
def test_next_pressed_early_leaves_the_later_cues_right(song, bars):
    night = gig(song)
    pressed_s = night.sections[1].start_s - bars * 240 / song.bpm / 1.08
    followed = follow([song], night.audio(), commands=[(pressed_s, "goto", 0, 1)])
    later = [cue for cue in followed.cues if cue[2] > pressed_s]
    assert [section for _, section, _ in later] == list(song.form[2:])
    assert [time_s for *_, time_s in later] == pytest.approx(
        [played.start_s for played in night.sections[2:]], abs=0.15
    )


@pytest.mark.parametrize("times", [1, 2])
def test_a_strummed_chorus_that_may_repeat_is_cued_in_time_either_way(times):
    night = gig(FREELY, order=["intro", "verse 1", *["chorus 1"] * times, *STRUM.form[3:]])
    followed = follow([STRUM], night.audio(), [database(STRUM, {"chorus 1": Hints(repeats=True)})])
    errors = np.abs(followed.errors(night))
    assert errors[3] < (0.25 if times == 1 else 1.0)
    assert errors[4:].max() < 0.25


def test_with_a_steady_pulse_and_no_doubt_cues_land_on_the_beat():
    night = gig(FREELY)
    assert abs(np.median(follow([STRUM], night.audio()).errors(night)[1:])) < 0.035


def test_every_cue_and_every_wait_has_its_reason():
    night = Performance("nylon", 1).rest(1).play(MELODY, MELODY.form[:3])
    frames, chorus_s = frames_of(night.audio()), night.sections[2].start_s
    followed = follow([MELODY], frames, commands=[(chorus_s - 1, "pause")])
    start, turn = (belief.entered.reason for belief in followed.beliefs if belief.entered)
    assert start == "found" and turn in ("on the beat", "heard in its turn")
    refused = followed.at(chorus_s + 2).refused
    assert (refused.section, refused.reason) == (2, "paused")
    unlisted = replace(database(MELODY), hints=(Hints(threshold=0.0),) * len(MELODY.form))
    assert follow([MELODY], frames, [unlisted]).at(3).refused.reason == "not in the ranked list"
