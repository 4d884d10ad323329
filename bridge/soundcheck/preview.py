"""A take to look at and listen to: its outline, and a copy that any browser plays and seeks in exactly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from bridge.ear.audio import LONGEST_S, read_blocks
from bridge.ear.frame import FRAME_S
from bridge.ear.notes import analyse_midi
from bridge.errors import Problem, UserError, Where
from bridge.setlist.labels.read import is_midi

RATE = 24000  # enough to know the song by, at a size that a stage's Wi-Fi carries
STEP = 240  # samples to a peak: 10 ms
MOST_PEAKS = 16000  # one for each pixel of the widest zoom
_SOUND = 0.05  # of the loudest peak


@dataclass(frozen=True)
class Preview:
    seconds: float
    peaks: list[int]  # evenly spread over the take; the loudest is 100
    first_sound_s: float


def make_preview(take: Path, copy: Path) -> Preview:
    """`copy` becomes a WAV file. Raises UserError if the take cannot be read."""
    try:
        return _copy(take, copy)
    except soundfile.LibsndfileError:  # the reader's own faults are UserErrors already
        raise UserError(
            f"A copy to play cannot be written in {copy.parent}. Check that the disk is not full."
        ) from None


def _copy(take: Path, copy: Path) -> Preview:
    found, left, samples = [], np.zeros(0, np.float32), 0
    with soundfile.SoundFile(copy, "w", RATE, 1, "PCM_16") as target:
        for block in _played(take) if is_midi(take) else read_blocks(take, RATE):
            if (samples := samples + len(block)) > LONGEST_S * RATE:
                raise UserError(Problem(f"This is over {LONGEST_S // 3600} hours. Cut it into parts.", Where(take)))
            target.write(block.clip(-1, 1))
            whole, left = np.split(both := np.concatenate([left, block]), [len(both) // STEP * STEP])
            found.append(np.abs(whole).reshape(-1, STEP).max(axis=1))
    peaks = np.concatenate([*found, [np.abs(left).max(initial=0)]])
    peaks = peaks / max(float(peaks.max()), 1e-3)
    starts = np.linspace(0, len(peaks), min(len(peaks), MOST_PEAKS), endpoint=False).astype(int)
    outline = (100 * np.maximum.reduceat(peaks, starts)).round().astype(int).tolist()
    return Preview(samples / RATE, outline, int((peaks >= _SOUND).argmax()) * STEP / RATE)


def refuse_unreadable(take: Path) -> None:
    """Quick: of a recording, only the start is read."""
    next(_played(take) if is_midi(take) else read_blocks(take, RATE))


def _played(midi: Path) -> Iterator[NDArray[np.float32]]:
    """The plain tone that stands for a MIDI note when it is followed."""
    before: dict[float, float] = {}
    for number, peaks in enumerate(analyse_midi(midi).peaks):
        time_s = np.arange(round(number * FRAME_S * RATE), round((number + 1) * FRAME_S * RATE)) / RATE
        now = {float(hz): float(size) for hz, size in peaks if size > 0 and hz < RATE / 2}
        block, ramp = np.zeros(len(time_s)), np.linspace(0, 1, len(time_s))
        for hz in now | before:
            old = before.get(hz, 0.0)
            block += (old + (now.get(hz, 0.0) - old) * ramp) * np.sin(2 * np.pi * hz * time_s)
        before = now
        yield block.astype(np.float32)
