"""Reads the recordings that users bring, and writes them in the one form that the patch reads."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from bridge.ear.frame import RATE
from bridge.ear.headers import is_cut_off, is_mp3_of_unstated_length
from bridge.ear.mono import STEP, Downmix
from bridge.errors import Problem, UserError, Where

Progress = Callable[[float], None]  # is told the share that is done, 0 to 1

BLOCK = 1024 * STEP  # samples read at a time, so that a whole gig never sits in memory
LOUDEST = 1e5  # of full scale: a float sample beyond it, like a NaN, is damage and becomes silence
LONGEST_S = 3 * 3600  # readsf~ counts a WAV's bytes in 31 bits, which is 3.4 hours
_MP3_BITRATE_RANGE = 40  # the highest over the lowest
_DAMAGED = "This recording is cut off or damaged. Copy it again, or open it in Audacity and export what is left."


def read_audio(path: Path, rate: int) -> NDArray[np.float32]:
    """The whole recording in mono at `rate` Hz."""
    return np.concatenate(list(read_blocks(Path(path), rate)))


def write_for_pd(
    path: Path, target_wav: Path, progress: Progress | None = None, span_s: tuple[float, float] | None = None
) -> float:
    """Copies the recording, or a span of it, to a mono float WAV at the patch's rate. Gives the copy's seconds."""
    samples = 0
    blocks = read_blocks(Path(path), RATE, progress)
    try:
        with soundfile.SoundFile(target_wav, "w", RATE, 1, "FLOAT", format="WAV") as target:
            for block in _between(blocks, *(round(s * RATE) for s in span_s)) if span_s else blocks:
                samples += len(block)
                check_length(Path(path), samples)
                target.write(block)
    except soundfile.LibsndfileError as error:
        raise UserError(f"Cannot write a working copy of {path} in {target_wav.parent}. Is the disk full?") from error
    return samples / RATE


def check_length(path: Path, samples: int) -> None:
    """For a recording that is held whole, on disk or in memory. `samples` are at the patch's rate."""
    if samples > LONGEST_S * RATE:
        raise _refusal(path, f"This recording is over {LONGEST_S // 3600} hours. Cut it into parts.")


def read_blocks(path: Path, rate: int, progress: Progress | None = None) -> Generator[NDArray[np.float32], None, None]:
    """The recording in mono at `rate` Hz, a second or so at a time. Blocks differ in length, and may be empty."""
    with _opened(path) as source:
        downmix = Downmix()
        resampler = None if source.samplerate == rate else soxr.ResampleStream(source.samplerate, rate, 1)
        done = 0
        while len(block := source.read(BLOCK, "float32", always_2d=True)):
            done += len(block)
            mono = downmix.mix(np.where(np.abs(block) <= LOUDEST, block, 0))
            yield resampler.resample_chunk(mono) if resampler else mono
            if progress:
                progress(min(_share_read(source, done), 1.0))
        if not done:
            raise _refusal(path, "This file holds no sound. Record or export it again.")
        if progress and done < source.frames:
            progress(1.0)
        if resampler:
            yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)


def _share_read(source: soundfile.SoundFile, samples: int) -> float:
    if isinstance(file := source.name, _Endless):  # its stated length is far too long
        return file.tell() / os.fstat(file.fileno()).st_size
    return float(samples / source.frames)


def _between(blocks: Iterator[NDArray[np.float32]], start: int, stop: int) -> Iterator[NDArray[np.float32]]:
    """Read from the beginning, since a seek in an MP3 is not exact."""
    done = 0
    for block in blocks:
        yield block[max(start - done, 0) : stop - done]
        if (done := done + len(block)) >= stop:
            return


class _Stream(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """soundfile seeks after every read where it can, and each seek drops a piece of an MP3."""
        return False


class _Endless(io.FileIO):
    """Hides a file's size. From it libsndfile would guess an MP3's length, and stop there even if more follows."""

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        if whence == os.SEEK_END:
            offset += _MP3_BITRATE_RANGE * super().seek(0, whence)
        return super().seek(offset, whence)

    def readinto(self, buffer: Any, /) -> int:
        if self.tell() <= os.fstat(self.fileno()).st_size:
            return super().readinto(buffer) or 0
        buffer[:] = bytes(len(buffer))  # the decoder looks for a tag at the supposed end
        self.seek(len(buffer), os.SEEK_CUR)
        return len(buffer)


@contextmanager
def _opened(path: Path) -> Iterator[soundfile.SoundFile]:
    with ExitStack() as stack:
        try:
            with path.open("rb") as file:
                head = file.read(16)
                if is_cut_off(file):
                    raise _refusal(path, _DAMAGED)
                endless = is_mp3_of_unstated_length(file)
            name = path if os.name == "nt" else os.fsencode(path)  # soundfile fails on a name that is not UTF-8
            source = stack.enter_context(_Stream(stack.enter_context(_Endless(path)) if endless else name))
        except FileNotFoundError:
            raise _refusal(path, "There is no such audio file. Check its name and folder.") from None
        except OSError as error:
            raise _refusal(path, f"Cannot read this as an audio file ({error.strerror}).") from None
        except (soundfile.LibsndfileError, TypeError):  # the latter for a .raw file, which states no format
            raise _refusal(path, _why_unreadable(path, head)) from None
        try:
            yield source
        except soundfile.LibsndfileError:
            raise _refusal(path, _DAMAGED) from None


def _why_unreadable(path: Path, head: bytes) -> str:
    if not head:
        return "This file is empty. Copy or export the recording again."
    if head[4:8] == b"ftyp":
        return (
            "stagebridge cannot read M4A or MP4. Open it in Audacity and export it as WAV, "
            f'or run: ffmpeg -i "{path.name}" "{path.stem}.wav"'
        )
    if re.match(rb"RIFF|RF64|FORM|fLaC|OggS|ID3", head):
        return _DAMAGED
    return "This is not audio that stagebridge can read. Export it as WAV, AIFF, FLAC, Ogg or MP3."


def _refusal(path: Path, message: str) -> UserError:
    return UserError(Problem(message, Where(path)))
