"""A live audio input without hardware: Pd's ALSA input reads a pipe, which is fed in real time.

Like a player, it goes on whether or not anything listens. Pass `card.env` to the process that starts Pd.
"""

import contextlib
import os
import shlex
import threading
import time

import numpy as np

from bridge.ear.frame import RATE
from bridge.ear.pd import OVERRIDE, find_pd

CHANNELS = 2
BLOCK = 512  # samples; one block is as much as a pipe takes in one piece
CONFIG = """
pcm.raw {{ type file slave.pcm {{ type null }} file "/dev/null" infile "{pipe}" format raw }}
pcm.default {{ type plug slave {{ pcm raw format S32_LE channels {channels} rate {rate} }} }}
"""


class SoundCard:
    def __init__(self, folder):
        self.dead = False  # the cable is out: it gives zeros
        self._pipe = folder / "input.pipe"
        os.mkfifo(self._pipe)
        (folder / "alsa.conf").write_text(CONFIG.format(pipe=self._pipe, channels=CHANNELS, rate=RATE))
        # A real-time Pd would take its wait at the pipe for a hang, and have its watchdog interrupt it.
        (folder / "pd").write_text(f'#!/bin/sh\nexec {shlex.quote(str(find_pd()))} -nrt "$@"\n')
        (folder / "pd").chmod(0o755)
        # This replaces the machine's whole ALSA set-up, so that no real card is touched.
        self.env = {"ALSA_CONFIG_PATH": str(folder / "alsa.conf"), OVERRIDE: str(folder / "pd")}
        self._hiss = np.random.default_rng(0).normal(0, 2e-4, BLOCK * 64).astype(np.float32).reshape(64, BLOCK)
        self._playing = (0, np.zeros(0, np.float32), False)
        self._start_s, self._closing = time.monotonic(), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def play(self, audio, loop=False):
        """Gives the time, on the monotonic clock, of its first sample."""
        first = int((time.monotonic() - self._start_s) * RATE / BLOCK) + 2
        self._playing = (first, np.asarray(audio, np.float32), loop)
        return self._start_s + first * BLOCK / RATE

    def close(self):
        self._closing.set()
        self._thread.join()

    def _block(self, number):
        first, audio, loop = self._playing
        at = (number - first) * BLOCK
        if self.dead:
            return np.zeros(BLOCK, np.float32)
        if at < 0 or (at + BLOCK > len(audio) and not loop):
            return self._hiss[number % len(self._hiss)]
        return audio.take(np.arange(at, at + BLOCK), mode="wrap")

    def _run(self):
        pipe, number = None, 0
        while not self._closing.is_set():
            number += 1
            time.sleep(max(0.0, self._start_s + number * BLOCK / RATE - time.monotonic()))
            samples = (np.clip(self._block(number), -0.999, 0.999) * 2**31).astype("<i4")
            try:
                pipe = os.open(self._pipe, os.O_WRONLY | os.O_NONBLOCK) if pipe is None else pipe
                with contextlib.suppress(BlockingIOError):  # an overrun: nobody reads in time
                    os.write(pipe, np.repeat(samples, CHANNELS).tobytes())
            except OSError:  # nobody has it open
                pipe = pipe and os.close(pipe)
        if pipe is not None:
            os.close(pipe)
