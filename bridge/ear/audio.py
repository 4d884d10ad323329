"""Reads the recordings that users bring, and writes them in the one form that the patch reads."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from bridge.ear.frame import RATE
from bridge.ear.mono import STEP, Downmix
from bridge.errors import Problem, UserError, Where

Progress = Callable[[float], None]  # is told the share that is done, 0 to 1

BLOCK = 1024 * STEP  # samples read at a time, so that a whole gig never sits in memory
LOUDEST = 100.0  # 40 dB over full scale: beyond it a float sample is damage, and would overflow the analysis
LONGEST_S = 3 * 3600  # readsf~ counts a WAV's bytes in 31 bits, which is 3.4 hours


def read_audio(path: Path, rate: int) -> NDArray[np.float32]:
    """The whole recording in mono at `rate` Hz."""
    return np.concatenate(list(_blocks(Path(path), rate, None)))


def write_for_pd(path: Path, target_wav: Path, progress: Progress | None = None) -> float:
    """Copies the recording to a mono float WAV at the patch's rate, and gives its length in seconds."""
    samples = 0
    try:
        with soundfile.SoundFile(target_wav, "w", RATE, 1, "FLOAT", format="WAV") as target:
            for block in _blocks(Path(path), RATE, progress):
                samples += len(block)
                if samples > LONGEST_S * RATE:
                    raise _refusal(Path(path), f"This recording is over {LONGEST_S // 3600} hours. Cut it into parts.")
                target.write(block)
    except soundfile.LibsndfileError as error:
        raise UserError(f"Cannot write a working copy of {path} in {target_wav.parent}. Is the disk full?") from error
    return samples / RATE


def _blocks(path: Path, rate: int, progress: Progress | None) -> Iterator[NDArray[np.float32]]:
    with _opened(path) as source:
        downmix = Downmix()
        resampler = None if source.samplerate == rate else soxr.ResampleStream(source.samplerate, rate, 1)
        done = 0
        while len(block := source.read(BLOCK, "float32", always_2d=True)):
            done += len(block)
            mono = downmix.mix(np.nan_to_num(block, posinf=0, neginf=0).clip(-LOUDEST, LOUDEST))
            yield resampler.resample_chunk(mono) if resampler else mono
            if progress:
                progress(min(done / source.frames, 1.0))
        if not done:
            raise _refusal(path, "This file holds no sound. Record or export it again.")
        if resampler:
            yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)


@contextmanager
def _opened(path: Path) -> Iterator[soundfile.SoundFile]:
    try:
        with path.open("rb") as file:
            head = file.read(16)
        source = soundfile.SoundFile(path)
    except FileNotFoundError:
        raise _refusal(path, "There is no such audio file. Check its name and folder.") from None
    except OSError as error:
        raise _refusal(path, f"Cannot read this as an audio file ({error.strerror}).") from None
    except soundfile.LibsndfileError:
        raise _refusal(path, _why_unreadable(path, head)) from None
    with source:
        try:
            yield source
        except soundfile.LibsndfileError:
            raise _refusal(path, "This recording is cut off or damaged. Copy or export it again.") from None


def _why_unreadable(path: Path, head: bytes) -> str:
    if not head:
        return "This file is empty. Copy or export the recording again."
    if head[4:8] == b"ftyp":
        return (
            "stagebridge cannot read M4A or MP4. Open it in Audacity and export it as WAV, "
            f'or run: ffmpeg -i "{path.name}" "{path.stem}.wav"'
        )
    if re.match(rb"RIFF|RF64|FORM|fLaC|OggS|ID3", head):
        return "This recording is cut off or damaged. Copy or export it again."
    return "This is not audio that stagebridge can read. Export it as WAV, AIFF, FLAC, Ogg or MP3."


def _refusal(path: Path, message: str) -> UserError:
    return UserError(Problem(message, Where(path)))
