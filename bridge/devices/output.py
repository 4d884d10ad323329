"""What every kind of device offers the rig."""

from __future__ import annotations

from typing import Protocol

from bridge.devices.health import Health, Verdict
from bridge.setlist.actions import Message
from bridge.setlist.model import Device


class Output(Protocol):
    """Only `probe` and `close` may wait, and nothing raises."""

    health: Health

    def start(self) -> None: ...

    def send(self, message: Message | bytes) -> bool: ...

    def panic(self) -> None: ...

    def probe(self, device: Device, timeout_s: float) -> tuple[Verdict, str]: ...

    def close(self) -> None: ...
