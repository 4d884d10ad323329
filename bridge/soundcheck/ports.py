"""The audio inputs and MIDI ports of this computer, under the names that a setlist should use."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

from bridge.devices.ports import PLUG_NUMBER, midi_inputs, midi_outputs, pick_port
from bridge.ear.inputs import JACK, input_flags, list_inputs, plain_name
from bridge.ear.pd import find_pd
from bridge.errors import Problem, UserError
from bridge.setlist.model import Input


@dataclass(frozen=True)
class Listed:
    kind: str  # "audio-input", "midi-output" or "midi-input"
    name: str  # for a setlist
    full_name: str


def list_ports() -> tuple[list[Listed], UserError | None]:
    """A missing Pd does not hide the MIDI ports, nor the reverse."""
    ports, problems = list[Listed](), list[Problem]()
    for lister in (_audio, _midi):
        try:
            ports += lister()
        except UserError as error:
            problems += error.problems
    return ports, UserError(*problems) if problems else None


def short_name(port: str, ports: Sequence[str]) -> str:
    """The least that still picks this MIDI port, without the numbers that change with the plugging order."""
    steady = PLUG_NUMBER.sub("", port)
    for name in filter(None, (steady.partition(":")[0], steady)):
        with contextlib.suppress(UserError):
            if pick_port(name, ports, "input") == port:
                return name
    return port


def _audio() -> list[Listed]:
    pd = find_pd()
    names = list(dict.fromkeys(map(plain_name, list_inputs(pd))))
    with contextlib.suppress(UserError):
        input_flags(pd, Input(device=JACK))
        names.insert(0, JACK)
    return [Listed("audio-input", name, name) for name in names]


def _midi() -> list[Listed]:
    kinds = {"midi-output": midi_outputs(), "midi-input": midi_inputs()}
    return [Listed(kind, short_name(name, names), name) for kind, names in kinds.items() for name in names]
