"""MIDI ports, found by a part of their name. The only file that imports rtmidi."""

from __future__ import annotations

import contextlib
import os
import re
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

from bridge.devices.health import Health, Report
from bridge.errors import Problem, UserError, Where

Direction = Literal["input", "output"]

WATCH_S = 0.1  # between looks at the port list: unplugging is silent, and no USB device comes back faster than this
NO_SYSTEM_S = 1.0  # between tries while no MIDI system runs at all
SOUND_DEVICES = Path("/dev/snd")
_SILENCING = threading.Lock()  # two threads that swapped standard error at once would lose it for good
CLIENT = "stagebridge-midi"  # under JACK, plain "stagebridge" is Pd's, and users wire their input to it
PLUG_NUMBER = re.compile(r" \d+(:\d+)?$")  # ALSA and Windows add a number that depends on the plugging order


def pick_port(wanted: str, names: Sequence[str], direction: Direction, where: Where | None = None) -> str:
    """The one port that `wanted` means. A whole name beats a part, so "Helix" can be told from "Helix 2"."""
    key = wanted.casefold()
    found = (
        [name for name in names if name.casefold() == key]
        or [name for name in names if PLUG_NUMBER.sub("", name).casefold() == key and ":" in name]
        or [name for name in names if key in name.casefold()]
    )
    if len(found) == 1:
        return found[0]
    if found:
        text = f'"{wanted}" fits several MIDI {direction}s: {_listed(found)}. Write more of the name.'
    elif names:
        text = f'No MIDI {direction} has "{wanted}" in its name. Plug it in, or use one of these: {_listed(names)}.'
    else:
        text = f'No MIDI {direction} has "{wanted}" in its name: there are none at all. Plug it in and switch it on.'
    raise UserError(Problem(text, where))


def midi_inputs() -> list[str]:
    """The names of the ports that pedals and keyboards send on. Raises UserError if python-rtmidi is missing."""
    return _port_names("input")


def midi_outputs() -> list[str]:
    """The names of the ports that devices listen on. Raises UserError if python-rtmidi is missing."""
    return _port_names("output")


def _port_names(direction: Direction) -> list[str]:
    client = _new_client(direction, None)
    if client is None:
        return []
    try:
        return _others(client.get_ports())
    finally:
        client.delete()


def _others(names: Sequence[str]) -> list[str]:
    """Our own ports are listed too, and are never the gear."""
    return [name for name in names if not re.match(rf"{CLIENT}(-\d+)?:", name)]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


class Port:
    """One MIDI port, which comes back by name after a replug. Use it from one thread at a time."""

    def __init__(self, wanted: str, direction: Direction, where: Where | None, report: Report) -> None:
        self._wanted, self._direction, self._where = wanted, direction, where
        self.health = Health(report)
        self.name: str | None = None  # the whole name, while it is open
        self.client: Any = None
        self._plug: int | None = None
        self._retry_at = 0.0

    def find(self) -> str:
        """The port's whole name, without opening it."""
        if self.client is None:
            self.client = _new_client(self._direction, self._where)
        return pick_port(self._wanted, _others(self._names()), self._direction, self._where)

    def open(self) -> None:
        name = self.find()
        try:
            self.client.open_port(self._names().index(name), self._direction)
        except Exception as error:
            text = f'The MIDI {self._direction} "{name}" would not open ({error}). Close other programs that use it.'
            raise UserError(Problem(text, self._where)) from error
        self.name, self._plug = name, _plug_of(name)

    def watch(self) -> None:
        """Open it, or notice an unplug or a replug. Call it every WATCH_S."""
        if self.name is None:
            if time.monotonic() >= self._retry_at:
                self._reopen()
        elif self.name not in self._names() or _plug_of(self.name) != self._plug:
            self.fail("is gone. Check its cable and power.")

    def _reopen(self) -> None:
        try:
            self.open()
        except UserError as error:
            self._retry_at = time.monotonic() + (NO_SYSTEM_S if self.client is None else 0.0)
            self.health.set(False, error.problems[0].message)
        else:
            self.health.set(True, f'The MIDI {self._direction} "{self.name}" is connected.')

    def fail(self, why: str) -> None:
        name, self.name = self.name, None
        with contextlib.suppress(Exception):
            self.client.close_port()
        self.health.set(False, f'The MIDI {self._direction} "{name}" {why}')

    def close(self) -> None:
        if self.client is not None:
            with contextlib.suppress(Exception):
                self.client.close_port()
            self.client.delete()
        self.client = self.name = None

    def _names(self) -> list[str]:
        try:
            return list(self.client.get_ports())
        except Exception:  # a port that vanishes in mid-listing raises one of several unrelated types
            return []


def _plug_of(name: str) -> int | None:
    """Changes with each plugging of an ALSA card, which comes back under its old name but with our link to it cut."""
    found = re.search(r" (\d+):\d+$", name)
    if found is None:
        return None
    card = (int(found[1]) - 16) // 4  # ALSA gives each card four client numbers, from 16 on
    try:
        return (SOUND_DEVICES / f"controlC{card}").stat().st_ino
    except OSError:
        return None


def _new_client(direction: Direction, where: Where | None) -> Any:
    """None where no MIDI system is running."""
    try:
        import rtmidi
    except ImportError as error:
        text = 'MIDI needs python-rtmidi. Install it with: pip install "stagebridge[midi]"'
        raise UserError(Problem(text, where)) from error
    # mido's way to choose between ALSA and JACK, as in MIDO_BACKEND=mido.backends.rtmidi/UNIX_JACK.
    chosen = getattr(rtmidi, "API_" + os.environ.get("MIDO_BACKEND", "").partition("/")[2], None)
    kind = rtmidi.MidiIn if direction == "input" else rtmidi.MidiOut
    for api in rtmidi.get_compiled_api() if chosen is None else [chosen]:
        with _SILENCING, _driver_silenced(), contextlib.suppress(rtmidi.RtMidiError):
            client = kind(api, CLIENT)
            if api != rtmidi.API_UNIX_JACK or client.get_ports():
                return client
            client.delete()  # with no JACK server, each look at the list would print its complaints again
    return None


@contextlib.contextmanager
def _driver_silenced() -> Iterator[None]:
    """ALSA and JACK print their own troubles straight to standard error, which would bury our one sentence."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
