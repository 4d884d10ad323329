"""The profiles that come with stagebridge."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Summary:
    model: str  # what a device's `model` key takes
    title: str
    protocol: str  # "midi" or "osc"
    words: tuple[str, ...]


def list_profiles() -> list[Summary]:
    return []
