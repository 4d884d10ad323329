"""Watches every MIDI input and the keyboard while the player presses the pedal."""

from __future__ import annotations

import threading
from dataclasses import dataclass

from bridge.devices.ports import midi_inputs
from bridge.errors import UserError
from bridge.setlist.model import Pedal
from bridge.soundcheck.finding import Ask
from bridge.soundcheck.inbox import Inbox
from bridge.soundcheck.pedal_guess import PRESSES, Heard, guess_pedal, pedal_line, senders

DONE_S = 2.5  # of quiet after the last press; longer than a slow foot takes between two
LONGEST_S = 15.0  # of one try: a jittery expression pedal never goes quiet
TRIES = 3
_ASK = "Press the pedal three times, about a second apart. If it stays on after a press, start with it off."


class NothingToHear(UserError):
    """There is nothing that a pedal could come in by."""


@dataclass(frozen=True)
class Learned:
    pedal: Pedal
    line: str  # for the setlist


def learn_pedal(wait_s: float, ask: Ask, warn: Ask, stop: threading.Event | None = None) -> Learned:
    with Inbox(stop) as inbox:
        ports = _open_ports(inbox, warn)
        places = [f'"{port}"' for port in ports] + (["the keyboard"] if inbox.open_keys() else [])
        if not places:
            raise NothingToHear("There is no MIDI input, and no terminal to read keys from. Plug the pedal in.")
        ask(f"Listening to {', '.join(places)}.")
        for _ in range(TRIES):
            ask(_ASK)
            if (first := inbox.next(wait_s)) is None:
                fix = "Check the pedal's cable and power, and that `stagebridge ports` lists it."
                raise UserError(f"Nothing came in {wait_s:g} s. {fix}")
            items = [first, *inbox.during(LONGEST_S, DONE_S)]
            midi = [item for item in items if isinstance(item, Heard)]
            keys = [item for item in items if isinstance(item, str)]
            if pedal := guess_pedal(midi) or _key_pedal(keys):
                return Learned(pedal, pedal_line(pedal, ports))
            warn(f"That was not three presses of one pedal: it sent {senders(midi) or 'keys'}.")
    raise UserError(
        "The pedal was not recognised. Set it to send one note, program change or ordinary key, "
        "or a control change with 127 for down, and touch nothing else while you press it."
    )


def _open_ports(inbox: Inbox, warn: Ask) -> list[str]:
    opened = []
    try:
        names = midi_inputs()
    except UserError as error:  # a page turner needs no MIDI
        warn(str(error))
        return []
    for name in names:
        try:
            inbox.open_midi(name)
        except UserError as error:
            warn(str(error))
        else:
            opened.append(name)
    return opened


def _key_pedal(keys: list[str]) -> Pedal | None:
    """A held key repeats, so more strokes than presses are no mistake."""
    usable = len(keys) >= PRESSES and len(set(keys)) == 1 and keys[0].isprintable()
    return Pedal("key", key=keys[0]) if usable else None
