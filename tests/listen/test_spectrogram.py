import numpy as np
import pytest
import soundfile

from bridge.errors import UserError
from bridge.listen import Resonators, draw_spectrogram, spectrogram
from bridge.listen.heatmap import BOTTOM, LEFT, RIGHT, TOP
from tests.support.tones import RATE, sine

HZ = Resonators().hz


@pytest.fixture
def wav(tmp_path):
    def wav(sound, name="take.wav"):
        soundfile.write(tmp_path / name, sound, RATE, "FLOAT")
        return tmp_path / name

    return wav


def brightness(picture):
    """(columns, bands), from 0 to 255."""
    return np.asarray(picture.convert("L"), int)[TOP:-BOTTOM, LEFT:-RIGHT][::-1].T


def band(hz):
    return np.abs(HZ - hz).argmin()


def test_notes_stand_at_their_pitch_and_time(wav):
    plot = brightness(draw_spectrogram(wav(np.concatenate([sine(110, 1), sine(880, 1)]))))
    assert plot.shape[1] == 1024
    assert plot[len(plot) // 4].argmax() == pytest.approx(band(110), abs=3)
    assert plot[3 * len(plot) // 4].argmax() == pytest.approx(band(880), abs=3)


def test_a_click_stands_upright_though_low_bands_answer_late(wav):
    plot = brightness(draw_spectrogram(wav(1.0 * (np.arange(10 * RATE) == 5 * RATE))))
    for hz in (150, 440, 3000):
        column = plot[:, band(hz)]
        assert np.median(np.flatnonzero(column == column.max())) == pytest.approx(500, abs=2)


def test_a_passage_60_db_down_still_shows_but_as_quieter(wav):
    plot = brightness(draw_spectrogram(wav(np.concatenate([sine(440, 2, 0.9), sine(440, 3, 0.0009)]))))
    loud, quiet = plot[len(plot) // 5, band(440)], plot[-len(plot) // 5, band(440)]
    assert 120 < quiet < loud - 30
    assert plot[-len(plot) // 5, band(1500)] < 10


def test_a_quiet_recording_is_drawn_as_brightly_as_a_loud_one(wav):
    loud, quiet = (brightness(draw_spectrogram(wav(sine(440, 0.5, amplitude)))) for amplitude in (0.9, 0.001))
    assert np.abs(loud - quiet).max() <= 3


@pytest.mark.parametrize("seconds", [9.9, 10, 10.05, 39.99, 45])
def test_a_long_recording_merges_its_columns_and_keeps_its_times(wav, monkeypatch, seconds):
    monkeypatch.setattr(spectrogram, "MOST_COLUMNS", 1000)
    sound, shares = sine(440, seconds), []
    sound[: round(0.75 * len(sound))] = 0
    plot = brightness(draw_spectrogram(wav(sound), bands=100, progress=shares.append))
    assert len(plot) <= 1000
    assert np.argmax(plot.max(axis=1) > 200) / len(plot) == pytest.approx(0.75, abs=0.005)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_long_name_is_shortened_and_leaves_the_key_alone(wav):
    short, long = (np.asarray(draw_spectrogram(wav(sine(440, 0.1), name))) for name in ("a.wav", "é" * 120 + ".wav"))
    assert (short[:TOP, :400] != long[:TOP, :400]).any()
    assert (short[:TOP, -RIGHT - 210 :] == long[:TOP, -RIGHT - 210 :]).all()


@pytest.mark.parametrize("sound, words", [(np.zeros(RATE), "silent"), (sine(440, 0.05), "too short")])
def test_a_recording_with_nothing_to_draw_is_refused(wav, sound, words):
    with pytest.raises(UserError, match=rf"take\.wav: .*{words}"):
        draw_spectrogram(wav(sound))
