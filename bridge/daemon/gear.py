"""The show's devices, pedals and keyboard: opened at the start, and again when an edit changes them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from bridge.daemon.keeper import is_streamed
from bridge.daemon.loop import Loop
from bridge.devices.keyboard import KeyboardInput
from bridge.devices.pedal import PedalInput
from bridge.devices.rig import Rig
from bridge.errors import Problem, UserError
from bridge.setlist.model import Device, Pedal, Setlist

ALLOW_MISSING = "To start without it, add --allow-missing."


class LiveGear:
    def __init__(self, setlist: Setlist, loop: Loop) -> None:
        self.rig = Rig(setlist, loop.health)
        self._setlist, self._loop = setlist, loop
        self._pedals = self._new_pedals()
        keyboard = setlist.input.midi
        self._keyboards = [] if keyboard is None else [KeyboardInput(keyboard, loop.keyboard, loop.input_health)]

    def open(self, strict: bool) -> None:
        """Tries every port before it gives up, so that one run names all that are missing."""
        problems: list[Problem] = []
        for part in self._parts():
            try:
                part.open(strict)
            except UserError as error:
                problems += [replace(p, message=f"{p.message} {ALLOW_MISSING}") for p in error.problems]
        if problems:
            raise UserError(*problems)

    def rewire(self, setlist: Setlist) -> tuple[Rig | None, list[str]]:
        """Not on the loop's thread: ports are slow to open. Gives any new rig, and its devices that start empty.

        The old rig goes first, as a port or a universe takes only one sender. It drops what it is sent meanwhile.
        """
        old, self._setlist = self._setlist, setlist
        if _wiring(setlist.pedals) != _wiring(old.pedals):
            for pedal in self._pedals:
                pedal.close()
            self._loop.forget_trouble(devices=False)
            self._pedals = self._new_pedals()
            for pedal in self._pedals:
                pedal.open(False)
        if _wiring(setlist.devices) == _wiring(old.devices):
            return None, []
        self.rig.close()
        self._loop.forget_trouble(devices=True)
        self.rig = Rig(setlist, self._loop.health)
        self.rig.open(False)
        known = _wiring(old.devices)
        return self.rig, [d.name for d in setlist.devices if is_streamed(d) or replace(d, where=None) not in known]

    def close(self) -> None:
        for part in self._parts():
            part.close()

    def _parts(self) -> list[Rig | PedalInput | KeyboardInput]:
        return [self.rig, *self._pedals, *self._keyboards]

    def _new_pedals(self) -> list[PedalInput]:
        midi = [pedal for pedal in self._setlist.pedals if pedal.kind != "key"]
        return [PedalInput(pedal, partial(self._press, pedal), self._loop.input_health) for pedal in midi]

    def _press(self, pedal: Pedal, change: str) -> None:
        if pedal.does == "pause":
            self._loop.pedal(change)
        elif change == "toggle" or pedal.kind == "latching":  # otherwise it is a foot that lifts after a long press
            self._loop.pedal(pedal.does)


def _wiring(parts: Sequence[Device] | Sequence[Pedal]) -> list[Device | Pedal]:
    return [replace(part, where=None) for part in parts]
