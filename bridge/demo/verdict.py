"""Compares what the stand-ins received with what the setlist asks for."""

from __future__ import annotations

from itertools import zip_longest

from bridge.demo.files import Night
from bridge.setlist.actions import Osc, Page
from bridge.setlist.model import Setlist
from bridge.show.events import Cue, Event, Paused, Resumed


def faults(setlist: Setlist, events: list[Event], received: dict[str, list[Osc]]) -> list[str]:
    """A sentence for each thing that went wrong; none if the show was right."""
    found = []
    actions = [
        a for song in setlist.songs for part in (song.standby, *(s.actions for s in song.sections)) for a in part
    ]
    for device, messages in received.items():
        if setlist.pages and device == setlist.pages.device:
            # An early turn may rightly be taken back, so only the page that is left showing counts.
            page = 1 + sum((turn == setlist.pages.next) - (turn == setlist.pages.previous) for turn in messages)
            last = [action.message.number for action in actions if isinstance(action.message, Page)][-1]
            if page != last:
                found.append(f"The {device} ended on page {page}, not {last}.")
            continue
        wanted = [a.message for a in actions if a.device == device and isinstance(a.message, Osc)]
        for got, due in zip_longest(messages, wanted):
            if got != due:
                found.append(f"The {device} got {spell(got)} where {spell(due)} was due.")
                break

    pedal = [event for event in events if isinstance(event, Paused | Resumed)]
    if any(press.by == "key" for press in pedal):
        return [*found, "A key paused or resumed the show, which can make it miss cues."] if found else []
    if [type(press) for press in pedal] != [Paused, Resumed]:
        found.append("The pedal did not pause and resume the show.")
    return found


def lateness(night: Night, events: list[Event]) -> list[float | None]:
    """For each section played, the seconds from its start to its cue; None if it had none."""
    cued = {(event.song, event.section): event.time for event in reversed(events) if isinstance(event, Cue)}
    return [cued[s.song, s.section] - s.start_s if (s.song, s.section) in cued else None for s in night.sections]


def spell(message: Osc | None) -> str:
    return "nothing" if message is None else f'"{" ".join(map(str, (message.address, *message.args)))}"'
