"""A recording through the engine, as fast as it goes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from bridge.ear.frame import HOP, Frames
from bridge.show.engine import Engine
from bridge.show.events import Event


def rehearse(
    engine: Engine, frames: Frames | Iterable[Frames], pauses: Sequence[tuple[float, float]] = ()
) -> Iterator[list[Event]]:
    """The start-up's events, then each frame's. The frames come whole, or in blocks.

    `pauses` are the pedal, in seconds of the recording.
    """
    yield engine.start()
    for block in [frames] if isinstance(frames, Frames) else frames:
        for values, count, rate in zip(block.values, block.count.tolist(), block.rate.tolist(), strict=True):
            time_s = count * HOP / rate
            pedal = engine.set_paused(any(start <= time_s < end for start, end in pauses), "pedal")
            yield pedal + engine.hear(Frames(values), time_s)
