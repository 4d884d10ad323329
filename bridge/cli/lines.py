"""Events as plain lines, for a log or a pipe."""

from __future__ import annotations

from bridge.cli.text import clock, count, safe, semitones
from bridge.show import events as e
from bridge.show.jsonlines import event_line, message_fields

_HOW = {"repeat": " (again)", "jump": " (jumped here)", "goto": " (by hand)"}
_WHY = {"early": " (early)", "correction": " (put right)", "panic": " (safe state)"}
_BY = {"pedal": "the pedal", "key": "a key", "osc": "OSC", "page": "the stage page"}
SOURCES = {"pd": "Pd", "notes": "bare notes", "keyboard": "MIDI keyboard", "none": "nothing is arriving"}


def describe(event: e.Event) -> tuple[str, str] | None:
    """A word and the rest of the line; None for the readings that come several times a second."""
    match event:
        case e.Serving():
            return "page", event.url + (f" needs a secret link; both are kept in {event.links}" if event.links else "")
        case e.Idle():
            return "no show", " ".join([*event.problems, "Open the page to build or start the show. Ctrl-C stops."])
        case e.Ready():
            return "ready", f"{event.setlist}, listening on port {event.port}"
        case e.Restored():
            place = ": ".join(filter(None, [event.song or "between songs", event.section]))
            paused = ", PAUSED" if event.paused else ""
            return "restored", f"{place}{paused}, where the last run ended (--fresh starts from the top)"
        case e.Reloaded():
            return "reloaded", event.setlist
        case e.Panicked():
            return "PANIC", f"by {_BY[event.by]}"
        case e.Standby():
            return "standby", event.song
        case e.Cue():
            return "section", place_and_key(event) + _HOW.get(event.how, "")
        case e.SongEnded():
            return "end", event.song
        case e.Send():
            return "", f"{event.device}: {_message(event)}{_WHY.get(event.why, '')}"
        case e.PageTurned():
            return "", f"page {event.page}{_WHY.get(event.why, '')}"
        case e.Paused():
            return "PAUSED", f"by {_BY[event.by]}"
        case e.Resumed():
            return "resumed", f"by {_BY[event.by]}"
        case e.StatusChanged():
            return "status", event.status
        case e.InputChanged():
            return "input", SOURCES[event.source]
        case e.DeviceHealth():
            return "device" if event.ok else "warning", f"{event.device}: {event.message}"
        case e.Warned():
            return "warning", event.message
        case e.Stopped():
            return "stopped", f"{count(event.frames, 'frame')} heard, {count(event.junk, 'junk datagram')} dropped"
    return None


def place_and_key(place: e.Cue | e.Ranked) -> str:
    """The key is named only if it is not the setlist's."""
    return ", ".join(filter(None, [f"{place.song}: {place.section}", semitones(place.found_transpose)]))


def plain_line(event: e.Event) -> str | None:
    words = describe(event)
    return None if words is None else safe(f"{clock(event.time, 2):>8}  {words[0]:<8} {words[1]}")


def print_events(events: list[e.Event], as_json: bool) -> None:
    if lines := [line for line in map(event_line if as_json else plain_line, events) if line is not None]:
        print("\n".join(lines), flush=True)


def _message(event: e.Send) -> str:
    fields = message_fields(event.message)
    if "send" in fields:
        return " ".join(map(str, [fields["send"], *fields["args"]]))
    return ", ".join(f"{name} {value}" for name, value in fields.items() if name != "channel")
