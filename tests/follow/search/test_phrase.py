import numpy as np
import pytest

from bridge.follow.search.phrase import match_phrase
from tests.support.following import database, frames_of
from tests.support.music import MELODY, RIFF, STRUM, gig, take
from tests.support.synth import RATE

SONGS = [MELODY, RIFF, STRUM]


def test_a_phrase_from_a_chorus_ranks_both_choruses_first():
    night = gig(STRUM, tempo=1.0)
    at = night.sections[2].start_s + 2
    phrase = frames_of(night.audio()[int(at * RATE) : int((at + 4) * RATE)])
    matches = match_phrase([database(song) for song in SONGS], phrase)
    first, second = sorted(matches[:2], key=lambda match: match.section)
    assert [(match.song, STRUM.form[match.section]) for match in (first, second)] == [(2, "chorus 1"), (2, "chorus 2")]
    assert first.start_s == pytest.approx(take(STRUM).sections[2].start_s + 2, abs=0.3)
    assert first.end_s - first.start_s == pytest.approx(4, abs=0.4)


def test_silence_matches_nothing():
    assert match_phrase([database(MELODY)], frames_of(np.zeros(3 * RATE))) == []
