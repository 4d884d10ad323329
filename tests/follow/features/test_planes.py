import numpy as np
import pytest

from bridge.follow.features.noise_floor import NoiseFloor
from bridge.follow.features.planes import LOWEST, PEAKS, SPECTRUM, Planes
from tests.support import band
from tests.support.following import frames_of
from tests.support.score import Performance
from tests.support.synth import Note

NIGHT = Performance(seconds=5.0, notes=[Note(3.0, 1.5, 57, 0.8)])
NOTE = slice(135, 165)  # frames


def planes(audio, transpose=0):
    return Planes(transpose).of(frames_of(audio))[0]


@pytest.mark.parametrize("transpose", [0, 2])
def test_a_note_lies_on_its_semitone(transpose):
    heard = planes(NIGHT.audio(), transpose)[NOTE, :, PEAKS].mean(axis=0)
    assert LOWEST + np.flatnonzero(heard > heard.max() / 2)[0] == 57 + transpose


@pytest.mark.parametrize(
    "spoil",
    [lambda a: a / 100, lambda a: a + 0.3, lambda a: band.knocked(a / 10, [2.4])],
    ids=["40 dB down", "a DC offset", "a pop just before"],
)
def test_the_planes_of_a_note_do_not_depend_on(spoil):
    clean, spoiled = (planes(audio)[NOTE, :, SPECTRUM] for audio in (NIGHT.audio(), spoil(NIGHT.audio())))
    assert np.linalg.norm(spoiled - clean) < 0.15 * np.linalg.norm(clean)


def test_buzz_is_taken_out():
    _, levels = Planes().of(frames_of(0.01 * band.buzz(4)))
    assert levels[80:-2].max() < 0.05 * levels[5]


def test_a_chord_that_the_input_opens_on_is_not_taken_for_the_floor():
    floor, chord = NoiseFloor(), np.random.default_rng(0).random(192).astype("f4")
    for frame in range(150):
        found = floor.hear(chord * 0.99**frame)
    assert found.max() == 0
