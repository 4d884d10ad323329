"""Tonight's key is not the take's."""

from dataclasses import replace

import numpy as np
import pytest

from bridge.songs.learn import learn
from tests.support.following import database, follow, frames_of, recording
from tests.support.music import MELODY, RIFF, SHORT, STRUM, gig, take


@pytest.mark.parametrize(
    ("song", "semitones"), [(SHORT, -3), (SHORT, 1), (SHORT, 3), (STRUM, -2), (SHORT, 12), (SHORT, -12)]
)
def test_another_key_is_found_and_told(song, semitones):
    night = gig(song, transpose=semitones)
    followed = follow([song, MELODY], night.audio())
    errors = followed.errors(night)
    assert errors[0] < 3.5
    assert np.abs(errors[1:]).max() < 0.15
    assert {belief.transpose for belief in followed.beliefs if belief.entered} == {semitones * (abs(semitones) < 12)}


def test_a_song_that_is_not_due_is_found_in_another_key():
    night = gig(RIFF, transpose=2, order=RIFF.form[:3])
    assert follow([MELODY, STRUM, RIFF], night.audio()).sections[-2:] == ["verse 1", "chorus 1"]


def test_a_pinned_song_is_not_followed_in_another_key():
    frames = frames_of(gig(SHORT, transpose=2).audio())
    assert follow([SHORT], frames).sections == list(SHORT.form)
    assert follow([SHORT], frames, [replace(database(SHORT), pinned=True)]).cues == []


def test_a_song_in_its_own_key_beats_the_one_that_is_due_transposed():
    higher = replace(STRUM, name="Higher")
    night = gig(higher, transpose=2, order=STRUM.form[:3])
    databases = [database(STRUM), learn([recording(take(STRUM, transpose=2))])]
    assert follow([STRUM, higher], night.audio(), databases).errors(night).max() < 4
