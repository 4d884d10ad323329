import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile

from bridge.ear import audio, batch
from bridge.ear.batch import BLOCK_FRAMES, analyse_file, stream_file
from bridge.ear.frame import FRAME_S, HEADER, HOP, RATE, SIZE
from bridge.ear.notes import analyse_midi
from bridge.ear.pd import PATCHES, find_pd
from bridge.errors import UserError

BLOCK = BLOCK_FRAMES * HOP


def recording(path, samples, rate=RATE, channels=1):
    """A rising tone in noise, so that no two frames are alike."""
    time_s = np.arange(samples)[:, None] / rate
    noise = np.random.default_rng(0).normal(0, 0.02, (samples, channels))
    soundfile.write(path, 0.3 * np.sin(2 * np.pi * (110 + 20 * time_s) * time_s) + noise, rate)
    return path


def whole_file_values(path, folder):
    audio.write_for_pd(path, folder / "whole.wav")
    for patch in (Path(__file__).with_name("whole_file.pd"), PATCHES / "stagebridge-frames~.pd"):
        shutil.copy(patch, folder)
    with socket.create_server(("127.0.0.1", 0)) as server:
        flags = ["-nogui", "-nrt", "-batch", "-nosound", "-nomidi", "-noprefs", "-r", str(RATE)]
        call = [find_pd(), *flags, "-open", "whole_file.pd", "-send", f"batch whole.wav {server.getsockname()[1]}"]
        with subprocess.Popen(call, cwd=folder), server.accept()[0] as connection, connection.makefile("rb") as file:
            packets = np.frombuffer(file.read(), np.uint8).reshape(-1, SIZE)
    return packets[:, len(HEADER) :].copy().view(">f4").astype(np.float32)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def pds(monkeypatch, scratch):
    """Each Pd that is started. Afterwards all must have ended, and have left no file."""
    find_pd()
    started, popen = [], subprocess.Popen

    def start(*args, **options):
        started.append(popen(*args, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    yield started
    assert [pd for pd in started if pd.returncode is None] == []
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("samples", [HOP - 1, HOP, BLOCK - 1, BLOCK, BLOCK + HOP, 3 * BLOCK + 5000])
def test_blocks_give_the_frames_of_the_whole_file(tmp_path, samples):
    path = recording(tmp_path / "a.wav", samples)
    values = analyse_file(path).values
    assert len(values) == samples // HOP
    assert values.tobytes() == whole_file_values(path, tmp_path).tobytes()


def test_resampled_stereo_gives_the_frames_of_the_whole_file(tmp_path):
    path = recording(tmp_path / "a.flac", 2 * BLOCK + 77, 48000, 2)
    assert analyse_file(path).values.tobytes() == whole_file_values(path, tmp_path).tobytes()


def test_a_recording_cut_short_gives_the_same_frames_up_to_the_cut(tmp_path):
    long, short = (analyse_file(recording(tmp_path / "a.wav", samples)).values for samples in (2 * BLOCK, BLOCK + 9999))
    assert short.tobytes() == long[: len(short)].tobytes()


def test_temporary_files_hold_two_blocks_and_progress_reaches_the_end(tmp_path, scratch, pds):
    path, told = recording(tmp_path / "a.wav", 4 * BLOCK + HOP), []
    with stream_file(path, lambda *seconds: told.append(seconds)) as blocks:
        sizes = [sum(file.stat().st_size for file in scratch.glob("*/*")) for _ in blocks]
    assert len(sizes) == 5
    assert max(sizes) < 2.1 * 4 * BLOCK
    all_s = (4 * BLOCK_FRAMES + 1) * FRAME_S
    assert [seconds for _, seconds in told] == pytest.approx([all_s] * 5)
    assert told[-1][0] == pytest.approx(all_s)


def test_stopping_early_leaves_no_pd_and_no_file(tmp_path, pds):
    with pytest.raises(KeyboardInterrupt), stream_file(recording(tmp_path / "a.wav", 3 * BLOCK)) as blocks:
        next(blocks)
        assert pds[0].poll() is None
        raise KeyboardInterrupt


def test_a_pd_that_dies_is_told_in_a_sentence(tmp_path, pds):
    with stream_file(recording(tmp_path / "a.wav", 4 * BLOCK)) as blocks:
        next(blocks)
        pds[0].kill()
        pds[0].wait()
        with pytest.raises(UserError, match="Pd stopped before the end"):
            list(blocks)


def test_pd_quits_by_itself_when_the_connection_breaks(tmp_path, pds, monkeypatch):
    connections, accept = [], batch._accept
    monkeypatch.setattr(batch, "_accept", lambda *args: connections.append(accept(*args)) or connections[0])
    with stream_file(recording(tmp_path / "a.wav", 3 * BLOCK)) as blocks:
        next(blocks)
        connections[0].close()
        pds[0].wait(60)


def test_a_missing_file_is_refused_before_pd_starts(tmp_path, pds):
    with pytest.raises(UserError, match="no such audio file"), stream_file(tmp_path / "gone.wav"):
        pass
    assert pds == []


def test_damage_further_in_is_refused_after_the_frames_before_it(tmp_path, pds):
    path = recording(tmp_path / "a.flac", 5 * BLOCK)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 4 // 5])
    with stream_file(path) as blocks:
        assert len(next(blocks).values) == BLOCK_FRAMES
        with pytest.raises(UserError, match="cut off or damaged"):
            list(blocks)


def test_a_block_that_cannot_be_written_is_told_in_a_sentence(tmp_path, scratch, pds):
    with stream_file(recording(tmp_path / "a.wav", 2 * BLOCK)) as blocks:
        (next(scratch.iterdir()) / "block0").mkdir()
        with pytest.raises(UserError, match="Cannot write a working copy"):
            list(blocks)


def test_only_a_recording_that_is_held_whole_has_a_longest_length(tmp_path, pds, monkeypatch):
    monkeypatch.setattr(audio, "LONGEST_S", 10)
    path = recording(tmp_path / "a.wav", 2 * BLOCK)
    with pytest.raises(UserError, match="Cut it into parts"):
        analyse_file(path)
    with stream_file(path) as blocks:
        assert len(list(blocks)) == 2


def test_a_midi_file_comes_in_blocks_too(tmp_path):
    notes = [mido.Message("note_on", note=40 + number, time=480) for number in range(30)]
    mido.MidiFile(tracks=[mido.MidiTrack(notes)]).save(path := tmp_path / "a.mid")
    with stream_file(path) as blocks:
        values = [block.values for block in blocks]
    assert len(values) == 3
    assert np.concatenate(values).tobytes() == analyse_midi(path).values.tobytes()
