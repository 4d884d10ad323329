"""A show's records through a new engine."""

from __future__ import annotations

from collections.abc import Callable

from bridge.show import records
from bridge.show.engine import Engine, Following
from bridge.show.events import Event, Warned
from bridge.show.snapshot import find_spot


def replay(engine: Engine, record: records.Record, new_follower: Callable[[], Following]) -> list[Event]:
    """The setlist is the engine's throughout: the log does not keep the text of an edit."""
    match record:
        case records.Began():
            return engine.start(record.snapshot, record.time_s)
        case records.Heard():
            return engine.hear(record.frame, record.time_s)
        case records.Waited():
            return engine.wait(record.elapsed_s)
        case records.PauseSet():
            return engine.set_paused(record.paused, record.by)
        case records.WentTo():
            if (place := find_spot(engine.setlist, record.spot)) is None:
                return [Warned(engine.time_s, f'A go-to is left out: the setlist no longer has "{record.spot.song}".')]
            return engine.goto(*place)
        case records.PanicCalled():
            return engine.panic(record.by)
        case records.DeviceBack():
            return engine.device_back(record.device)
        case records.TurnsLost():
            engine.turns_lost(record.turns)
            return []
        case records.Edited():
            return engine.reload(engine.setlist, new_follower() if record.new_follower else None)
