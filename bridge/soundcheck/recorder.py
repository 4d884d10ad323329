"""Records a take from the stage's own input: sound through Pd, or a keyboard's notes."""

from __future__ import annotations

import socket
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import soundfile

from bridge.devices.midi import NOTE_ON
from bridge.devices.midi_input import MidiInput
from bridge.ear.frame import RATE
from bridge.ear.samples import SampleSocket
from bridge.errors import UserError
from bridge.setlist.model import Input
from bridge.soundcheck.level import CLIPPED, DEAD_S, SILENT_DB

LONGEST_S = 30 * 60  # a recording that was forgotten must not fill the disk
SHORTEST_S = 1.0
_POLL_S = 0.05
_OPENING_S = 30.0  # for Pd to find the input, on a busy computer
_TICKS_A_SECOND = 960  # of a MIDI file at its default tempo and resolution
_SYSTEM = 0xF0  # from here up, MIDI messages are no playing

# Runs Pd on an input, with a port for its frames and one for its samples. The future is done once Pd has gone.
Listening = Callable[[Input, int, int], AbstractContextManager[Future[None]]]


@dataclass
class Recording:
    """How it stands. Another thread may read it, and tap."""

    seconds: float = 0.0
    peak: float = 0.0  # of the last moment, in full scale
    clipped: bool = False
    heard: bool = False  # something other than silence
    trouble: str = ""  # why it ended early
    taps_s: list[float] = field(default_factory=list)

    def tap(self) -> None:
        self.taps_s.append(self.seconds)


def suffix_for(input: Input) -> str:
    return ".mid" if input.midi else ".wav"


def record(input: Input, target: Path, recording: Recording, stop: threading.Event, listening: Listening) -> None:
    """Until `stop` is set. Raises UserError if there is nothing to keep; what came before a fault is kept."""
    if input.midi:
        _record_notes(input.midi, target, recording, stop)
    else:
        with closing(SampleSocket(RATE)) as samples, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as frames:
            frames.bind(("127.0.0.1", 0))  # they are of no use here, but Pd must send them somewhere
            with listening(input, frames.getsockname()[1], samples.port) as pd:
                _record_sound(input, target, recording, lambda: stop.is_set() or pd.done(), samples)
                if pd.done() and (fault := pd.exception()):
                    recording.trouble = str(fault)
    if recording.seconds < SHORTEST_S:
        raise UserError(recording.trouble or "That was too short to keep. Record the whole song.")
    if not recording.heard:
        fix = "Check the cable, the volume knob, and the input's device and channel."
        raise UserError(f"The input was silent, so nothing was kept. {fix}")


def _record_sound(
    input: Input, target: Path, recording: Recording, is_over: Callable[[], bool], samples: SampleSocket
) -> None:
    silent = 10 ** ((SILENT_DB + input.gain_db) / 20)
    try:
        with soundfile.SoundFile(target, "w", RATE, 1, "PCM_24") as file:
            due_s, last = time.monotonic() + _OPENING_S, False
            while not last:
                last = is_over() or recording.seconds >= LONGEST_S
                if len(block := samples.read(_POLL_S)):
                    file.write(block.clip(-1, 1))
                    due_s, recording.peak = time.monotonic() + DEAD_S, float(np.abs(block).max())
                    recording.seconds += len(block) / RATE
                    recording.clipped |= recording.peak >= CLIPPED
                    recording.heard |= bool(block.std() >= silent)
                elif time.monotonic() > due_s:
                    recording.trouble = "The input stopped giving sound. Plug the interface in again."
                    break
    except soundfile.LibsndfileError:
        recording.trouble = "The recording could not be written. Check that the disk is not full."


def _record_notes(port: str, target: Path, recording: Recording, stop: threading.Event) -> None:
    import mido

    track, began_s, ticks = mido.MidiTrack(), time.monotonic(), 0

    def hear(data: bytes, _: float) -> None:
        nonlocal ticks
        with suppress(ValueError, IndexError):
            if data[0] < _SYSTEM:
                now = round((time.monotonic() - began_s) * _TICKS_A_SECOND)
                track.append(mido.Message.from_bytes(data, time=now - ticks))
                ticks = now
                if data[0] & 0xF0 == NOTE_ON and data[2]:
                    recording.heard, recording.peak = True, data[2] / 128

    with closing(MidiInput(port, None, hear, lambda *_: None)) as keyboard:
        keyboard.open()
        while not stop.wait(_POLL_S) and recording.seconds < LONGEST_S:
            recording.seconds, recording.peak = time.monotonic() - began_s, 0.8 * recording.peak
    mido.MidiFile(tracks=[track]).save(target)
