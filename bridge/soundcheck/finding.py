"""What the soundcheck says about one thing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from bridge.devices.health import Verdict

Ask = Callable[[str], None]  # tells the player what to do now


@dataclass(frozen=True)
class Finding:
    part: Literal["port", "device", "input", "pedal"]
    name: str
    verdict: Verdict
    message: str
