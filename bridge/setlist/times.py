"""Times as people and programs write them."""

from __future__ import annotations

import re

from bridge.setlist.limits import MAX_TAKE_S
from bridge.setlist.problems import Mistake, quoted

_SECONDS = re.compile(r"[-+]?(\d{1,20}([.,]\d{0,20})?|[.,]\d{1,20})([eE][-+]?\d{1,2})?", re.ASCII)
_CLOCK = re.compile(r"(?:(\d{1,2}):(?=[0-5]?\d:))?(\d{1,3}):([0-5]?\d(?:[.,]\d{1,20})?)", re.ASCII)
_BARS = re.compile(r"\d+\.\d+\.\d+", re.ASCII)
_FRAMES = re.compile(r"\d+:\d+:\d+[:;]\d+", re.ASCII)
_EXPORT = "Set the ruler to Minutes:Seconds, and export again."


class WrongUnit(Mistake):
    """Every time in the file has this fault, so it is told once."""


def looks_like_time(text: str) -> bool:
    return any(form.fullmatch(text) for form in (_SECONDS, _CLOCK, _BARS, _FRAMES))


def seconds(text: str) -> float | None:
    """From 83.5, 83,5, 1:23.5 or 0:01:23.5."""
    if _SECONDS.fullmatch(text):
        return float(text.replace(",", "."))
    if clock := _CLOCK.fullmatch(text):
        return round(int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", ".")), 9)
    return None


def time_in_take(text: str) -> float:
    time_s = seconds(text)
    if time_s is None:
        if _BARS.fullmatch(text):
            raise WrongUnit(f"The time {quoted(text)} is in bars and beats, with no tempo to go by. {_EXPORT}")
        if _FRAMES.fullmatch(text):
            raise WrongUnit(f"The time {quoted(text)} is in video frames, with no frame rate to go by. {_EXPORT}")
        raise Mistake(f"{quoted(text)} is not a time. Write seconds, as in 83.5, or minutes and seconds, as in 1:23.5.")
    if time_s < 0:
        raise Mistake(f"The time {quoted(text)} is before the take starts. Move it to 0 or later.")
    if time_s > MAX_TAKE_S:
        if text.isdigit():
            raise WrongUnit(f"The time {quoted(text)} looks like samples, with no sample rate to go by. {_EXPORT}")
        raise Mistake(f"The time {quoted(text)} is over {MAX_TAKE_S // 3600} hours into the take. Write it in seconds.")
    return time_s
