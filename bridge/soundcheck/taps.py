"""The pedal as a way to mark sections."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from bridge.devices.pedal import PedalInput
from bridge.setlist.model import Pedal


@contextmanager
def tapping(pedals: Sequence[Pedal], on_tap: Callable[[], None]) -> Iterator[None]:
    """`on_tap` is called from a MIDI thread, once for each press. A pedal that is missing is waited for."""
    with ExitStack() as stack:
        for pedal in pedals:
            if pedal.midi is not None:
                opened = PedalInput(pedal, lambda _: on_tap())
                opened.open(strict=False)
                stack.callback(opened.close)
        yield
