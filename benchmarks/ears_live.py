"""The resonators' speed and the live tuner's delay: python -m benchmarks.ears_live [bank|tuner|latency|hour]...

`latency` and `hour` need Linux; the first feeds Pd's ALSA input through a pipe. Run it on a quiet machine.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it

import json
import queue
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import soundfile

from bridge.ear.frame import RATE
from bridge.ear.samples import SAMPLE_RATE
from bridge.listen import Resonators, Tuner
from bridge.listen.pitch import note_name
from tests.support.soundcard import SoundCard
from tests.support.tones import hz_of, noise, pluck

STRINGS = (28, 33, 38, 40, 45, 50, 55, 59, 64)  # a bass's lowest three, and a guitar's six
ROUNDS = 3
LIMIT_MS, LIMIT_MB = 150, 300
PATIENCE_S = 30


def times_real_time(hear, sound, block_s):
    block, began = round(block_s * SAMPLE_RATE), time.process_time()
    for at in range(0, len(sound), block):
        hear(sound[at : at + block])
    return len(sound) / SAMPLE_RATE / (time.process_time() - began)


def bank():
    sound = 0.1 * noise(20 * SAMPLE_RATE)
    speeds = []
    for bands in (1024, 3500):
        for block_s in (0.01, 0.05, 1):
            speeds.append(times_real_time(Resonators(bands=bands).hear, sound, block_s))
            print(f"{bands} bands, blocks of {1000 * block_s:.0f} ms: {speeds[-1]:.0f} x real time on one core")
    return min(speeds) >= 1


def tuner():
    speed = times_real_time(Tuner().hear, np.concatenate([pluck(hz_of(midi), 2) for midi in STRINGS]), 0.02)
    print(f"the live tuner, a pluck every two seconds: {speed:.0f} x real time on one core")
    return speed >= 1


def latency():
    """From a note's first sample at Pd's input until `stagebridge tune --json` has printed its name."""
    delays_ms = {midi: [] for midi in STRINGS}
    with tempfile.TemporaryDirectory() as folder:
        card, lines = SoundCard(Path(folder)), queue.Queue()
        call = [sys.executable, "-m", "bridge", "tune", "--json", "--device", "default"]
        with subprocess.Popen(call, stdout=subprocess.PIPE, env={**os.environ, **card.env}) as process:

            def read():
                for line in process.stdout:
                    lines.put((time.monotonic(), json.loads(line)["midi"]))

            def when(midi):
                while (line := lines.get(timeout=PATIENCE_S))[1] != midi:
                    pass
                return line[0]

            threading.Thread(target=read, daemon=True).start()
            try:
                card.play(pluck(440, 1, rate=RATE), loop=True)
                when(69)
                card.play([])
                for seed, midi in enumerate(STRINGS * ROUNDS):
                    sound = pluck(hz_of(midi), 0.6, stiffness=1e-4, seed=seed, rate=RATE)
                    when(None)
                    began_s = card.play(sound)
                    delays_ms[midi].append(1000 * (when(midi) - began_s))
            finally:
                process.terminate()
                process.wait()
                card.close()
    for midi, delays in delays_ms.items():
        print(f"{note_name(midi)}: named after", ", ".join(f"{ms:.0f}" for ms in delays), "ms")
    every = np.concatenate(list(delays_ms.values()))
    print(f"median {np.median(every):.0f} ms, slowest {every.max():.0f} ms; the limit is {LIMIT_MS} ms")
    return every.max() <= LIMIT_MS


def hour():
    """The two commands on a recording of an hour, start-up included."""
    peaks_mb = []
    with tempfile.TemporaryDirectory() as folder:
        path, ten_s = f"{folder}/hour.wav", np.concatenate([pluck(hz_of(midi), 2) for midi in STRINGS[:5]])
        with soundfile.SoundFile(path, "w", SAMPLE_RATE, 1) as file:
            for _ in range(360):
                file.write(ten_s)
        for command in ("tune", "spectrogram"):
            pid = os.posix_spawn(sys.executable, [sys.executable, "-m", "bridge", command, path], os.environ)
            _, status, used = os.wait4(pid, 0)
            peaks_mb.append(np.inf if status else used.ru_maxrss / 1000)
            print(f"{command}, an hour: {used.ru_utime + used.ru_stime:.1f} s of CPU, {peaks_mb[-1]:.0f} MB at most")
    return max(peaks_mb) <= LIMIT_MB


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (bank, tuner, latency, hour)}
    missed = [name for name in sys.argv[1:] or measures if not measures[name]()]
    sys.exit(f"Too slow: {', '.join(missed)}" if missed else 0)
