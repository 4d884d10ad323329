"""Time, memory and error of `stagebridge align` on two long recordings: python -m benchmarks.align FOLDER [MINUTES]

FOLDER keeps the recordings between runs (230 MB for the default hour). Not for Windows, which has no `resource`.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import soundfile
import soxr

from tests.support.score import Part, Performance, Song
from tests.support.synth import RATE

FILE_RATE = 16000  # Hz, to spare the disk; a recording is read block by block, so its rate costs no memory
BEATS, BPM = 40, 120  # of a section


def compose(number):
    """A section like no other: a wandering tune over a bass."""
    rng = np.random.default_rng(number)
    scale = 52 + rng.integers(6) + np.array([0, 2, 4, 5, 7, 9, 11, 12, 14, 16, 17, 19])
    beats = np.flatnonzero((rng.random(2 * BEATS) < 0.7) | (np.arange(2 * BEATS) == 0)) / 2
    tune = zip(beats, np.diff(beats, append=BEATS), rng.choice(scale, len(beats)), strict=True)
    bass = [(beat, 4, rng.choice(scale[:6]) - 12) for beat in range(0, BEATS, 4)]
    notes = tuple((float(beat), float(length), int(pitch), 0.7) for beat, length, pitch in [*tune, *bass])
    return Song("Long", BPM, {"part": Part(notes, BEATS)}, (f"part {number}",))


def record(path, minutes, night):
    """The night is on another guitar, in another tuning, with slips, rubato and a tempo that drifts."""
    lines = []
    with soundfile.SoundFile(path, "w", FILE_RATE, 1) as file:
        for number in range(round(minutes * BPM / BEATS)):
            playing = {"tempo": 1 + 0.1 * np.sin(number / 3), "rubato": 0.1, "slips": 0.04, "transpose": -0.3}
            played = Performance("nylon" if night else "steel", number).play(
                compose(number), **playing if night else {}
            )
            start_s = file.frames / FILE_RATE
            file.write(soxr.resample(played.audio(), RATE, FILE_RATE).clip(-1, 1))
            lines.append(f"{start_s:.6f}\t{start_s:.6f}\tpart {number}\n")
    path.with_suffix(".txt").write_text("".join(lines))


def starts(path):
    return {name: float(start) for start, _, name in (line.split("\t") for line in path.read_text().splitlines())}


def main(folder, minutes=60):
    folder, minutes = Path(folder), float(minutes)
    folder.mkdir(parents=True, exist_ok=True)
    a, b, out = (folder / f"{minutes:g}-{name}" for name in ("a.wav", "b.wav", "carried.txt"))
    for path in (a, b):
        if not path.with_suffix(".txt").exists():
            record(path, minutes, path is b)
    began = time.perf_counter()
    call = ["align", a, b, "--labels", a.with_suffix(".txt"), "-o", out, "--force"]
    subprocess.run([sys.executable, "-m", "bridge", *call], check=True)
    wall_s, used = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    found, peak_mb = starts(out), used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    errors = np.array([abs(found.get(name, np.inf) - at) for name, at in starts(b.with_suffix(".txt")).items()])
    cpu_s, worst_ms = used.ru_utime + used.ru_stime, 1000 * errors.max()
    print(f"{minutes:g} minutes each: {peak_mb:.0f} MB at most, {wall_s:.0f} s, {cpu_s:.0f} s of CPU")
    print(f"{np.mean(errors <= 0.05):.1%} of {len(errors)} labels within 50 ms; the worst is {worst_ms:.0f} ms out")


if __name__ == "__main__":
    main(*sys.argv[1:])
