"""Sends one cue to the real gear, as a go-to would at the start of a show."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace

from bridge.daemon.places import find_place
from bridge.devices.rig import Rig
from bridge.setlist.actions import Action
from bridge.setlist.model import Setlist
from bridge.show.events import Event, Send
from bridge.show.plan import PRESET_LOAD_S
from bridge.show.show import Show

STEP_S = 0.005  # between looks at what is due


def audition(setlist: Setlist, words: Sequence[str], hold_s: float, tell: Callable[[Event], None]) -> dict[str, str]:
    """Returns when delays, fades and `hold_s` are over. Gives each device that missed a message, and why."""
    song, section = find_place(setlist, words)
    found = setlist.songs[song]
    actions: Sequence[Action] = found.standby if section is None else found.sections[section].actions
    if section == 0:
        actions = [*found.standby, *actions]
    troubles: dict[str, str] = {}
    missed: list[str] = []

    def notify(device: str, ok: bool, text: str) -> None:
        if not ok:
            troubles[device] = text

    with closing(Rig(setlist, notify)) as rig:
        rig.open(strict=False)
        show, start_s, now_s = Show(setlist), time.monotonic(), 0.0
        end_s = max((action.delay_s for action in actions), default=0.0) + PRESET_LOAD_S
        events = show.goto(song, section)
        while True:
            for event in events:
                if isinstance(event, Send):
                    if not rig.send(event.device, event.message):
                        missed.append(event.device)
                    end_s = max(end_s, now_s + _lasts_s(event) + hold_s)
                tell(replace(event, time=now_s))
            if now_s > end_s:
                break
            time.sleep(STEP_S)
            before_s, now_s = now_s, time.monotonic() - start_s
            events = show.wait(now_s - before_s)
    return {device: troubles.get(device, "It cannot be reached.") for device in missed}


def _lasts_s(send: Send) -> float:
    return max(getattr(send.message, "fade_s", 0.0), getattr(send.message, "length_s", 0.0))
