"""The soundcheck of the audio input: silent, too quiet, clipped or good."""

from __future__ import annotations

import socket
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from bridge.devices.health import Verdict
from bridge.ear.frame import RATE
from bridge.ear.inputs import input_flags
from bridge.errors import UserError
from bridge.setlist.model import Input
from bridge.soundcheck.finding import Ask, Finding
from bridge.soundcheck.pd import PatchPd

# Levels are RMS, in dB under full scale.
SILENT_DB = -70.0  # the hiss of an input with nothing plugged in
QUIET_DB = -40.0  # if the loudest playing is under this, soft notes sink below the pitch tracker's floor
AIM_DB = -18.0  # where a raised gain should put it
CLIPPED = 0.98  # of full scale: some converters stop just short of it
CLIPPED_READINGS = 2  # one may be the plug going in
SOUND_READINGS = 5  # a level counts when this many reach it, so that a bump is not taken for playing
READING_S = 2048 / RATE  # the block of meter.pd
PLAYING_S = 3.0  # heard after the playing starts
OPENS_S = 0.5  # heard even when nobody is asked to play
DEAD_S = 15.0  # without a reading: the input opened, but gives no samples
_POLL_S = 0.25


@dataclass(frozen=True)
class Reading:
    peak: float
    level_db: float


def check_level(input: Input, wait_s: float, ask: Ask) -> Finding:
    name = ", ".join(filter(None, (input.device, f"channel {input.channel}")))
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as ear:
        ear.bind(("127.0.0.1", 0))
        ear.settimeout(_POLL_S)
        pd = PatchPd("meter.pd", f"meter {input.channel} {ear.getsockname()[1]}", partial(input_flags, wanted=input))
        try:
            pd.start()
            readings = _listen(_readings(ear, pd), input.gain_db, wait_s, ask)
        except UserError as error:
            return Finding("input", name, "failed", str(error))
        finally:
            pd.stop()
    if not wait_s:
        return Finding("input", name, "unknown", "It opens. Its level was not tried.")
    return Finding("input", name, *judge(readings, input.gain_db))


def judge(readings: Sequence[Reading], gain_db: float) -> tuple[Verdict, str]:
    """The readings are from before the setlist's gain, which can neither cause nor cure clipping in the interface."""
    raw_db = _loudest(readings)
    level_db = raw_db + gain_db
    if sum(reading.peak >= CLIPPED for reading in readings) >= CLIPPED_READINGS:
        return "failed", "It is clipped. Turn the interface's gain down until loud playing no longer reaches the top."
    if raw_db < SILENT_DB:
        fix = (
            "Check the cable, the volume knob, the channel under input:, and that this program may use the microphone."
        )
        return "failed", f"It is silent. {fix}"
    if level_db < QUIET_DB:
        fix = f"Turn the interface's gain up, or write gain: {AIM_DB - raw_db:.0f} under input:."
        return "failed", f"It is too quiet, at {level_db:.0f} dB, or nobody played. {fix}"
    return "ok", f"Your loudest playing is at {level_db:.0f} dB, and nothing clips."


def _loudest(readings: Sequence[Reading]) -> float:
    return sorted((reading.level_db for reading in readings), reverse=True)[:SOUND_READINGS][-1]


def _listen(source: Iterator[Reading], gain_db: float, wait_s: float, ask: Ask) -> list[Reading]:
    readings = [next(source)]
    if wait_s:
        ask("Play for a few seconds, as loud as you will in the show.")
    wanted, loud = max(wait_s, OPENS_S) / READING_S, 0
    while len(readings) < wanted:
        readings.append(next(source))
        if wait_s and readings[-1].level_db + gain_db >= QUIET_DB and (loud := loud + 1) == SOUND_READINGS:
            wanted = len(readings) + PLAYING_S / READING_S
    return readings


def _readings(ear: socket.socket, pd: PatchPd) -> Iterator[Reading]:
    waited_s = 0.0
    while waited_s < DEAD_S and pd.poll() is None:
        try:
            peak, level = map(float, ear.recv(256).rstrip(b";\n").split())
        except (TimeoutError, ValueError):
            waited_s += _POLL_S
        else:
            waited_s = 0.0
            yield Reading(peak, level - 100)
    said = f' Pd said "{words}".' if (words := pd.last_words()) else ""
    raise UserError(f"It gives no sound at all.{said} Plug the interface in again, and close programs that use it.")
