"""Sends one cue to the real gear, as a go-to would at the start of a show."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace

from bridge.daemon.places import find_place
from bridge.devices.rig import Rig
from bridge.errors import Problem, UserError
from bridge.setlist.actions import Dmx, Fader, Message, Note
from bridge.setlist.model import Setlist
from bridge.show.events import Event, Send
from bridge.show.plan import PRESET_LOAD_S
from bridge.show.show import Show
from bridge.soundcheck.alone import refuse_during_show

STEP_S = 0.01  # delays are kept to within this
LOOK_S = 3.0  # lights stay this long by default: some go dark as soon as the frames stop
_LAST_FRAME_S = 0.2  # for a fade's last value to go out


def audition(
    setlist: Setlist,
    words: Sequence[str],
    hold_s: float | None,
    tell: Callable[[Event], None],
    sleep: Callable[[float], object] = time.sleep,
) -> None:
    """Returns when delays, fades and the hold are over. Raises UserError, after that, if a device missed its part."""
    events = _timeline(setlist, *find_place(setlist, words))
    refuse_during_show(setlist)
    sends = [event for event in events if isinstance(event, Send)]
    if hold_s is None:
        hold_s = LOOK_S if any(isinstance(send.message, Dmx) for send in sends) else 0.0
    end_s = max((send.time + _lasts_s(send.message) for send in sends), default=0.0) + hold_s
    devices = {device.name: device for device in setlist.devices if any(s.device == device.name for s in sends)}
    troubles: dict[str, str] = {}
    missed: dict[str, None] = {}

    def notify(device: str, ok: bool, text: str) -> None:
        if not ok:
            troubles[device] = text

    with closing(Rig(replace(setlist, devices=tuple(devices.values())), notify)) as rig:
        try:
            rig.open()  # this waits for slow gear
        except UserError:
            rig.open(strict=False)
        start_s = time.monotonic()
        for event in events:
            sleep(max(0.0, start_s + event.time - time.monotonic()))
            if isinstance(event, Send) and not rig.send(event.device, event.message):
                missed[event.device] = None
            else:
                tell(event)
        sleep(max(0.0, start_s + end_s - time.monotonic()))
    if failed := missed | dict.fromkeys(troubles):
        texts = {
            name: f'Device "{name}" missed its part. {troubles.get(name, "It cannot be reached.")}' for name in failed
        }
        raise UserError(*(Problem(text, devices[name].where) for name, text in texts.items()))


def _timeline(setlist: Setlist, song: int, section: int | None) -> list[Event]:
    """What the show itself would do, each event with its seconds from the cue."""
    found, show = setlist.songs[song], Show(setlist)
    actions = found.standby + (() if section is None else found.sections[section].actions)
    last_s = max((action.delay_s for action in actions), default=0.0) + PRESET_LOAD_S
    events = show.goto(song, section)
    for step in range(1, round(last_s / STEP_S) + 2):
        events += [replace(event, time=step * STEP_S) for event in show.wait(STEP_S)]
    return events


def _lasts_s(message: Message) -> float:
    if isinstance(message, Dmx | Fader):
        return message.fade_s + _LAST_FRAME_S
    return message.length_s if isinstance(message, Note) else 0.0
