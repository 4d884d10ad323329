"""What a club does to the input changes no cue."""

from functools import cache

import numpy as np
import pytest

from tests.support import band
from tests.support.following import follow
from tests.support.music import MELODY, SHORT, STRUM
from tests.support.score import Performance
from tests.support.synth import RATE, Note

SONGS = [STRUM, SHORT]
NIGHT = Performance("nylon", 1).rest(5).play(STRUM, STRUM.form[:3], tempo=1.08).rest(1)
STARTS = [played.start_s for played in NIGHT.sections]
FAULTS = {
    "a jack pushed in": lambda audio: band.knocked(audio / 8, [4.2]),
    "knocks": lambda audio: band.knocked(audio / 8, [STARTS[1] - 1, STARTS[2] - 0.4]),
    "a count-in": lambda audio: band.knocked(audio, 5 - 0.556 * np.arange(1, 5), 2000, 0.008, 0.3),
    "buzz": lambda audio: band.under(audio, band.buzz(NIGHT.seconds), 12),
    "hiss": lambda audio: band.under(audio, band.hiss(NIGHT.seconds), 15),
    "a DC offset": lambda audio: audio / 2 + 0.3,
    "40 dB down": lambda audio: audio / 100,
}


@cache
def clean_errors():
    return follow(SONGS, NIGHT.audio()).errors(NIGHT)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_input_changes_no_cue(fault):
    errors = follow(SONGS, FAULTS[fault](NIGHT.audio())).errors(NIGHT)
    assert errors[0] == pytest.approx(clean_errors()[0], abs=0.7)
    assert errors[1:] == pytest.approx(clean_errors()[1:], abs=0.08)


def tuning(seconds):
    notes = [Note(0.8 + at, 1.0, (40, 45, 50, 55)[at // 3] - 0.3 / (1 + at % 3), 0.5) for at in range(seconds - 2)]
    return Performance("nylon", seconds=seconds, notes=notes).audio()


@pytest.mark.parametrize("after", ["buzz", "applause", "tuning"])
def test_a_song_ends_though_the_room_is_never_silent(after):
    night = Performance("nylon", 1).rest(3).play(SHORT).rest(12)
    audio, end_s = band.under(night.audio(), band.buzz(night.seconds), 15), night.sections[-1].end_s
    if after != "buzz":
        sound = band.applause(12) if after == "applause" else tuning(12)
        audio[int(end_s * RATE) :][: len(sound)] += (
            0.7 * audio.std() * (sound / sound.std())[: len(audio) - int(end_s * RATE)]
        )
    followed = follow([SHORT, MELODY], audio)
    assert followed.sections == list(SHORT.form)
    (ended,) = [belief.time_s for belief in followed.beliefs if belief.ended is not None]
    assert end_s < ended < end_s + (9 if after == "tuning" else 3)
