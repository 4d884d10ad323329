import numpy as np

from bridge.ear.frame import Frames
from bridge.follow.features.extractor import Extractor, take_features
from bridge.follow.features.match_network import LITERAL, lowering
from tests.support import band
from tests.support.following import frames_of
from tests.support.music import SHORT, STRANGER, take


def test_frames_one_by_one_give_what_a_whole_recording_gives():
    frames, live = frames_of(take(SHORT).audio()), Extractor()
    one_by_one = zip(*(live.hear(Frames(values)) for values in frames.values), strict=True)
    for parts, whole in zip(one_by_one, Extractor().hear(frames), strict=True):
        np.testing.assert_allclose(np.concatenate(parts), whole, atol=2e-3)


def test_the_evidence_is_for_the_same_music_in_the_right_key_and_against_any_other():
    keys = take_features(frames_of(take(SHORT).audio())).keys[:500]

    def nats(song, semitones, lowered):
        query = Extractor().hear(frames_of(take(song, "nylon", transpose=semitones).audio())).query[:500, LITERAL]
        return (query[:, lowering(lowered)] * keys).sum()

    assert min(nats(SHORT, 0, 0), nats(SHORT, 2, 2)) > 20
    assert max(nats(SHORT, 2, 0), nats(STRANGER, 0, 0)) < -20


def test_playing_is_music_and_applause_is_not():
    playing, applause = (Extractor().hear(frames_of(a)).music for a in (take(SHORT).audio(), 0.05 * band.applause(4)))
    assert np.mean(playing[30:-30] > 0.5) > 0.95
    assert np.mean(applause > 0.5) < 0.05
