"""Speed and peak memory of `stagebridge rehearse`: python -m benchmarks.rehearse [MINUTES]...

The recordings last 5 and 20 minutes unless others are given, and repeat three songs and a stranger's. Times include the
command's start, with the songs learned already. CPU time is that of the command and Pd together, and says more than
wall time on a busy machine. Memory is the peak of the larger of the two. Not for Windows.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from tests.support.music import MELODY, RIFF, STRANGER, STRUM, announce, gig, write_show
from tests.support.synth import RATE

COMMAND = [sys.executable, "-m", "bridge"]
SONGS = (MELODY, RIFF, STRUM)
# A child's peak memory starts at its parent's size, so a small process starts the command.
METER = """import json, resource, subprocess, sys, time
began = time.perf_counter()
with subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE) as command:
    cues = sum(line.startswith(b'{"event": "section"') for line in command.stdout)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak_mb = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(json.dumps([time.perf_counter() - began, used.ru_utime + used.ru_stime, peak_mb, cues]))
sys.exit(command.returncode)"""


def write_night(path, sound, minutes):
    samples = round(60 * minutes * RATE)
    with soundfile.SoundFile(path, "w", RATE, 1, "PCM_16") as file:
        for done in range(0, samples, len(sound)):
            file.write(sound[: samples - done])


def measure(*args):
    call = [sys.executable, "-c", METER, *COMMAND, "rehearse", *args, "--json"]
    return json.loads(subprocess.run(call, stdout=subprocess.PIPE, check=True).stdout)


def main(folder, lengths):
    os.environ["STAGEBRIDGE_CACHE"] = str(folder / "cache")
    setlist = write_show(folder, SONGS, announce, devices={"desk": {"osc": "127.0.0.1:9000"}})
    subprocess.run([*COMMAND, "check", setlist], stdout=subprocess.DEVNULL, check=True)
    sound = np.concatenate([gig(*SONGS).audio(), gig(STRANGER).audio(), np.zeros(5 * RATE)])
    sound *= 0.8 / np.abs(sound).max()
    print("minutes  picture  wall s  times real time   CPU s  times real time  peak MB  cues")
    for minutes in lengths:
        write_night(night := folder / "night.wav", sound, minutes)
        for picture in ([], ["--picture", folder / "night.png"]):
            wall_s, cpu_s, peak_mb, cues = measure(setlist, night, *picture)
            times = "  ".join(f"{took_s:6.1f}  {60 * minutes / took_s:15.0f}" for took_s in (wall_s, cpu_s))
            print(f"{minutes:7g}  {'yes' if picture else 'no':>7}  {times}  {peak_mb:7.0f}  {cues:4}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), [float(minutes) for minutes in sys.argv[1:]] or [5, 20])
