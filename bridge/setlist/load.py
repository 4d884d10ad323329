"""A setlist file, read and checked."""

from __future__ import annotations

import gc
from pathlib import Path
from typing import Any

from bridge.setlist import schema
from bridge.setlist.cues import CueReader
from bridge.setlist.draft import refuse_unsound
from bridge.setlist.files import tidy_name
from bridge.setlist.gear import read_gear, read_input, read_pedals
from bridge.setlist.includes import find_included, read_included, read_root
from bridge.setlist.model import Setlist
from bridge.setlist.nodes import Mapping, Scalar, is_empty
from bridge.setlist.problems import Problems
from bridge.setlist.songs import read_songs


def load_setlist(path: Path) -> Setlist:
    """Raises UserError with every mistake in the setlist, its rig and its labels. No audio is opened."""
    # Loading makes many small objects and no cycles, and the collector's passes would take a third of the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return _load(path)
    finally:
        if collecting:
            gc.enable()


def _load(path: Path) -> Setlist:
    problems = Problems()
    root = read_root(path, problems)
    record = schema.SETLIST.read(root, "setlist", problems) if root else None
    if record is None:
        problems.raise_if_any()
    assert record is not None
    stage = dict(record.values)
    devices = stage.setdefault("devices", None if record.written("devices") else {})
    if isinstance(devices, Scalar):
        del stage["devices"]
        rig = _rig(devices, problems)
        stage = rig | stage | {"groups": rig.get("groups", {}) | stage.get("groups", {})}
    gear = read_gear(stage.get("devices"), stage.get("pages"), problems)
    cues = CueReader(gear, stage.get("groups", {}), problems)
    setlist = Setlist(
        name=record.get("name", tidy_name(path.stem)),
        file=path,
        safe=cues.read_safe(stage.get("safe", [])),
        songs=read_songs(record.get("songs", []), cues, problems),
        devices=tuple(member.device for member in gear.devices.values() if member is not None),
        input=read_input(stage.get("input"), problems),
        pedals=read_pedals(stage.get("pedal", []), problems),
        pages=gear.pages,
        files=tuple(problems.files),
    )
    refuse_unsound(problems, setlist, record.get("songs", []))
    return setlist


def _rig(named: Scalar, problems: Problems) -> dict[str, Any]:
    """The keys of a rig file, which holds just the devices, or `devices:` and more of the stage."""
    if is_empty(named):
        return {"devices": {}}
    path = find_included(named, "devices", "rig file", problems)
    root = read_included(path, "a rig file", schema.RIG.example, _is_rig, problems) if path else None
    if root is None:
        return {}
    if "devices" in root.pairs or "version" in root.pairs:
        record = schema.RIG.read(root, "devices", problems)
        return record.values if record else {}
    return {"devices": schema.DEVICES.read(root, "devices", problems)}


def _is_rig(root: Mapping) -> bool:
    tables = [value for _, value in root.pairs.values() if isinstance(value, Mapping)]
    telling = {*schema.DEVICE.tables, "model", "channel"}
    return not root.pairs or "devices" in root.pairs or any(telling & table.pairs.keys() for table in tables)
