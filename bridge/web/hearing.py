"""The spectrogram, the tuner, the chord and the cost curve, worked out only while a screen shows them."""

from __future__ import annotations

import asyncio
import base64
import contextlib
import time
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from aiohttp import web
from numpy.typing import NDArray

from bridge.ear.samples import SAMPLE_RATE, SampleSocket
from bridge.web.host import HEARING, HOST, Host, Message

TICK_S = 0.05  # a needle looks smooth at this pace
IDLE_S = 0.25  # between looks while no screen asks, or no sound comes
BEHIND_S = 1.0  # sound that has waited longer is dropped
SILENT_S = 1.0  # without a sample for so long, none is coming
LOW, HIGH = 28, 100  # MIDI pitches: six octaves up from a bass's lowest E
BANDS = 3 * (HIGH - LOW) + 1  # about one for each row of pixels
STEP_S = 0.025  # of sound in a column
RANGE_DB = 48.0  # shown below the loudest band of late
QUIETEST_DB = -40.0  # the top of that range falls no lower, so that hiss stays dark
FALL_DB = 0.05  # of that top, at each step
_MOST_READS = 16  # empty any socket's buffer


def add_routes(app: web.Application) -> None:
    app.cleanup_ctx.append(_listening)


class Ears:
    def __init__(self) -> None:
        from bridge.listen import ChordEar, Resonators, Tuner
        from bridge.listen.pitch import hz_of

        self._resonators = Resonators(bands=BANDS, low_hz=hz_of(LOW), high_hz=hz_of(HIGH), step_s=STEP_S)
        self._tuner, self._chords = Tuner(), ChordEar()
        self._top_db = QUIETEST_DB
        self._verdict: str | None = None

    def hear(self, block: NDArray[np.float32]) -> Message:
        from bridge.listen.tuner.verdict import verdict_of

        decibels = 10 * np.log10(self._resonators.hear(block) + 1e-12)
        self._top_db = float(decibels.max(initial=max(self._top_db - FALL_DB * len(decibels), QUIETEST_DB)))
        levels = (255 * np.clip(1 + (decibels - self._top_db) / RANGE_DB, 0, 1)).astype(np.uint8)
        reading = self._tuner.hear(block)
        self._verdict = verdict_of(reading.cents, self._verdict) if reading else None
        return {
            "levels": base64.b64encode(levels.tobytes()).decode(),
            "low": LOW,
            "high": HIGH,
            "bands": BANDS,
            "note": reading and reading.note,
            "cents": reading and round(reading.cents, 1),
            "verdict": self._verdict,
            "chord": self._chords.hear(block),
        }


class Listener:
    """Use it from one thread at a time."""

    def __init__(self, port: int = 0) -> None:
        self.samples = SampleSocket(port=port)
        self._ears: Ears | None = None
        self._heard_s = 0.0

    def rest(self) -> None:
        self._ears = None

    def listen(self) -> Message | None:
        """What has been heard since the last call. None if there is no news."""
        if self._ears is None:
            self._ears, self._heard_s = Ears(), time.monotonic()
            for _ in range(_MOST_READS):  # what came while nobody looked
                if not len(self.samples.read()):
                    break
            return None
        block = self.samples.read()[-round(BEHIND_S * SAMPLE_RATE) :]
        if not len(block):
            return {"silent": "none"} if time.monotonic() - self._heard_s > SILENT_S else None
        self._heard_s = time.monotonic()
        return self._ears.hear(block)


async def _listening(app: web.Application) -> AsyncIterator[None]:
    host = app[HOST]
    listener = Listener(host.samples_port or 0)  # a running Pd still sends to the server that this one replaces
    host.samples_port = listener.samples.port
    host.subscribe(lambda message: host.broadcast(message, HEARING) if message["event"] == "costs" else None)
    with contextlib.closing(listener.samples), ThreadPoolExecutor(1) as thread:
        task = asyncio.create_task(_tell(host, listener, thread))
        yield
        task.cancel()


async def _tell(host: Host, listener: Listener, thread: ThreadPoolExecutor) -> None:
    while True:
        message: Message | None = None
        if not host.wanted(HEARING):
            listener.rest()
        elif not host.running or host.setlist is None or host.setlist.input.midi is not None:
            listener.rest()
            message = {"silent": "keyboard" if host.running else "idle"}
        else:
            try:
                message = await asyncio.get_running_loop().run_in_executor(thread, listener.listen)
            except Exception as error:  # the next sound may well be heard
                host.report(error)
                listener.rest()
        if message is not None:
            host.broadcast({"event": "hearing", **message}, HEARING)
        await asyncio.sleep(TICK_S if host.wanted(HEARING) and "silent" not in (message or {}) else IDLE_S)
