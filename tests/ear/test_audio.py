import struct

import numpy as np
import pytest
import soundfile

from bridge.ear.audio import BLOCK, read_audio, write_for_pd
from bridge.errors import UserError

RATE = 44100


def tone(rate=RATE, seconds=2.0):
    return (0.4 * np.sin(2 * np.pi * 330 * np.arange(round(seconds * rate)) / rate)).astype(np.float32)


def hiss(*shape):
    return np.random.default_rng(0).uniform(-0.5, 0.5, shape).astype(np.float32)


def written(path, audio, rate=RATE, subtype="FLOAT", **options):
    soundfile.write(path, audio, rate, subtype, **options)
    return path


@pytest.mark.parametrize(
    ("kind", "subtype", "rate", "channels"),
    [
        ("WAV", "PCM_16", 44100, 1),
        ("WAV", "PCM_24", 48000, 2),
        ("WAV", "FLOAT", 192000, 1),
        ("WAV", "PCM_U8", 8000, 1),
        ("WAVEX", "PCM_24", 96000, 6),
        ("RF64", "PCM_24", 48000, 2),
        ("AIFF", "PCM_16", 22050, 2),
        ("FLAC", "PCM_24", 88200, 2),
        ("OGG", "VORBIS", 48000, 2),
        ("OGG", "OPUS", 48000, 1),
        ("MP3", "MPEG_LAYER_III", 44100, 2),
    ],
)
def test_every_usual_form_gives_the_same_sound_whatever_its_name(tmp_path, kind, subtype, rate, channels):
    path = written(tmp_path / "é $1, 2; 歌.dat", np.tile(tone(rate), (channels, 1)).T, rate, subtype, format=kind)
    assert write_for_pd(path, tmp_path / "pd.wav") == pytest.approx(2.0, abs=1e-4)
    audio, rate = soundfile.read(tmp_path / "pd.wav")
    assert rate == RATE
    assert np.abs(audio - tone())[2000:-2000].max() < 0.03


def test_samples_at_the_patchs_rate_are_untouched(tmp_path):
    audio = hiss(2 * BLOCK + 7) * 3  # a float file may go over full scale
    shares = []
    write_for_pd(written(tmp_path / "a.wav", audio), tmp_path / "pd.wav", shares.append)
    assert np.array_equal(soundfile.read(tmp_path / "pd.wav", dtype="float32")[0], audio)
    assert shares == sorted(shares) and len(shares) == 3 and shares[-1] == 1


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0, 1, -1, 0)])
def test_dead_and_inverted_channels_cost_nothing(tmp_path, gains):
    audio = hiss(BLOCK + 1000)
    assert np.array_equal(read_audio(written(tmp_path / "a.wav", np.outer(audio, gains)), RATE), audio)


def test_a_side_with_only_faint_hiss_is_left_out(tmp_path):
    stereo = np.c_[1e-4 * hiss(2 * RATE), tone()]
    assert np.allclose(read_audio(written(tmp_path / "a.wav", stereo), RATE), tone(), atol=1e-6)


def test_two_different_sides_are_both_heard(tmp_path):
    stereo = np.c_[hiss(2 * RATE), tone()]
    assert np.allclose(read_audio(written(tmp_path / "a.wav", stereo), RATE)[1000:], stereo.mean(axis=1)[1000:])


@pytest.mark.parametrize("rate", [44100, 48000, 22050])
def test_what_comes_later_changes_nothing_before_it(tmp_path, rate):
    stereo = 0.01 * hiss(4 * rate, 2)
    stereo[2 * rate :] = np.outer(tone(rate), (2, -2))
    whole = read_audio(written(tmp_path / "whole.wav", stereo, rate), RATE)
    cut = read_audio(written(tmp_path / "cut.wav", stereo[: 2 * rate], rate), RATE)
    settled = len(cut) - RATE // 200
    assert np.allclose(cut[:settled], whole[:settled], atol=1e-6, rtol=0)


def test_samples_that_are_no_numbers_become_silence(tmp_path):
    audio = tone(48000)
    audio[[100, 200, 300, 400]] = np.nan, np.inf, -np.inf, 1e38
    assert np.abs(read_audio(written(tmp_path / "a.wav", audio, 48000), RATE)).max() < 1


@pytest.mark.parametrize("kind", ["wav", "aiff", "flac", "ogg", "mp3"])
@pytest.mark.parametrize("share", [0.002, 0.6])
def test_a_cut_off_file_is_refused(tmp_path, capfd, kind, share):
    path = written(tmp_path / f"a.{kind}", hiss(5 * RATE), subtype=None)
    path.write_bytes(path.read_bytes()[: round(share * path.stat().st_size)])
    with pytest.raises(UserError, match=rf"a\.{kind}: This recording is cut off"):
        read_audio(path, RATE)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("size", [0xFFFFFFFF, 0x7FFFFFFF, 0x7FFFF000])
def test_a_wav_written_to_a_pipe_is_not_taken_for_cut_off(tmp_path, size):
    data = bytearray(written(tmp_path / "a.wav", tone(), subtype="PCM_16").read_bytes())
    data[4:8] = data[40:44] = struct.pack("<I", size)
    (tmp_path / "a.wav").write_bytes(data)
    assert len(read_audio(tmp_path / "a.wav", RATE)) == len(tone())


def test_an_mp3_that_does_not_state_its_length_is_read_to_its_end(tmp_path, capfd):
    audio = np.r_[np.zeros(RATE, np.float32), hiss(4 * RATE)]
    data = written(tmp_path / "a.mp3", audio, subtype=None, bitrate_mode="VARIABLE", compression_level=0.5).read_bytes()
    (tmp_path / "a.mp3").write_bytes(data.replace(b"Xing", bytes(4)))
    assert len(audio) <= len(read_audio(tmp_path / "a.mp3", RATE)) < len(audio) + RATE / 10
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("content", "sentence"),
    [
        (b"", "This file is empty"),
        (b"0.0\t1.0\tverse\n", "This is not audio"),
        (b"\0\0\0\x1cftypM4A \0\0\0\0M4A mp42isom", 'ffmpeg -i "take.x" "take.wav"'),
    ],
)
def test_other_files_get_a_sentence_that_names_them(tmp_path, content, sentence):
    (tmp_path / "take.x").write_bytes(content)
    with pytest.raises(UserError, match=rf"take\.x: .*{sentence}"):
        write_for_pd(tmp_path / "take.x", tmp_path / "pd.wav")


def test_a_missing_file_a_folder_and_a_file_without_samples_are_told_apart(tmp_path):
    written(tmp_path / "none.wav", np.zeros(0))
    for name, sentence in {"gone.wav": "no such audio file", "": "Cannot read this", "none.wav": "no sound"}.items():
        with pytest.raises(UserError, match=sentence):
            read_audio(tmp_path / name, RATE)
