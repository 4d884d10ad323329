"""What a page needs to know of the setlist: the `show` message."""

from __future__ import annotations

from typing import Any

from bridge.daemon.gear import ALLOW_MISSING
from bridge.errors import Problem
from bridge.web.pipe import Phase


def outline(phase: Phase) -> dict[str, Any]:
    setlist = phase.setlist
    pedals = setlist.pedals if setlist else ()
    return {
        "event": "show",
        "phase": phase.name,
        "running": phase.name == "running",
        "problems": [problem_fields(problem) for problem in phase.problems],
        "name": setlist.name if setlist else None,
        "songs": [
            {"name": song.name, "sections": [section.name for section in song.sections]}
            for song in (setlist.songs if setlist else ())
        ],
        "scores": setlist is not None and any(song.score for song in setlist.songs),
        "devices": [device.name for device in setlist.devices] if setlist else [],
        "pedal": any(pedal.kind != "key" for pedal in pedals),
        "keyboard": setlist is not None and setlist.input.midi is not None,
        "keys": {pedal.key.lower(): pedal.does for pedal in pedals if pedal.key},
    }


def problem_fields(problem: Problem) -> dict[str, Any]:
    """A show can start without what is `missing`. A page has a button for that, in place of the flag."""
    where, text = problem.where, problem.message.removesuffix(f" {ALLOW_MISSING}")
    missing = text != problem.message
    return {"message": text, "file": where and where.file.name, "line": where and where.line, "missing": missing}
