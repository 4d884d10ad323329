"""A singer, a lone voice and a band, as the input and as the take."""

import numpy as np
import pytest

from tests.support import band
from tests.support.ensemble import SONG, learned, perform
from tests.support.following import follow

GUITAR, VOICE, SINGER, BAND = ["guitar"], ["voice"], ["guitar", "voice"], ["guitar", "voice", "band"]


def assert_followed(database, parts, **playing):
    night, audio = perform(parts, 1, "D--UDU-U", 1.07, **playing)
    errors = follow([SONG], audio, [database]).errors(night)
    assert 0 < errors[0] < 4
    assert np.abs(errors[1:]).max() < 0.3


@pytest.mark.parametrize(
    ("take", "gig"),
    [(VOICE, VOICE), (SINGER, SINGER), (BAND, BAND), (GUITAR, SINGER), (GUITAR, BAND), (BAND, GUITAR)],
    ids="+".join,
)
def test_one_line_up_is_followed_from_a_take_of_another(take, gig):
    assert_followed(learned(*perform(take, 0)), gig)


def test_the_guitar_is_followed_from_a_phone_recording_of_the_band():
    night, audio = perform(BAND, 0)
    assert_followed(learned(night, band.phone(audio)), GUITAR)


def test_a_voice_an_octave_lower_is_followed():
    assert_followed(learned(*perform(VOICE, 0)), VOICE, transpose=-12)
