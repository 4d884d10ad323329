"""A setlist file, read and checked."""

from __future__ import annotations

import gc
import os
from pathlib import Path
from typing import Any

from bridge.errors import UserError
from bridge.setlist import schema
from bridge.setlist.cues import read_actions
from bridge.setlist.document import read_document
from bridge.setlist.draft import refuse_unsound
from bridge.setlist.files import find_file, tidy_name
from bridge.setlist.gear import read_gear, read_input, read_pedals
from bridge.setlist.model import Setlist
from bridge.setlist.nodes import Mapping, Node, Scalar, is_empty
from bridge.setlist.problems import Mistake, Problems, refusal
from bridge.setlist.shapes import Record
from bridge.setlist.songs import read_songs
from bridge.setlist.values import Text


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
    root = _read(path, problems)
    record = schema.SETLIST.read(root, "setlist", problems) if root else None
    if record is None:
        problems.raise_if_any()
    assert record is not None
    folder = Path(os.path.realpath(path)).parent
    stage = dict(record.values)
    devices = stage.setdefault("devices", None if record.written("devices") else {})
    if isinstance(devices, Scalar):
        del stage["devices"]
        stage = _rig(devices, folder, problems) | stage
    gear = read_gear(stage.get("devices"), stage.get("pages"), problems)
    setlist = Setlist(
        name=record.get("name", tidy_name(path.stem)),
        file=path,
        songs=read_songs(record.get("songs", []), folder, gear, problems),
        devices=tuple(device for device in gear.devices.values() if device is not None),
        input=read_input(stage.get("input"), problems),
        pedals=read_pedals(stage.get("pedal", []), problems),
        pages=gear.pages,
        safe=read_actions(stage.get("safe", []), gear, problems),
        files=tuple(problems.files),
    )
    refuse_unsound(problems, setlist, record.get("songs", []))
    return setlist


def _read(path: Path, problems: Problems) -> Node | None:
    try:
        root = read_document(path, problems)
        _refuse_newer(root)
    except UserError as error:
        problems.take_over(error)
        return None
    return root


def _refuse_newer(root: Node) -> None:
    """Before anything else: the keys of a newer format would all look like mistakes."""
    version = root.pairs["version"][1] if isinstance(root, Mapping) and "version" in root.pairs else None
    if isinstance(version, Scalar):
        number = schema.ANY_VERSION.read(version, "version", Problems()) or 0
        if number > schema.FORMAT_VERSION:
            reads = f"this stagebridge reads up to version {schema.FORMAT_VERSION}"
            raise refusal(version.where, f"This file is in format version {number}, and {reads}. Update stagebridge.")


def _rig(named: Scalar, folder: Path, problems: Problems) -> dict[str, Any]:
    """The keys of a rig file, which holds just the devices, or `devices:` and more of the stage."""
    if is_empty(named):
        return {"devices": {}}
    typed = Text().read(named, "devices", problems)
    try:
        root = _read(find_file(folder, typed, "rig file"), problems) if typed else None
    except Mistake as mistake:
        problems.add(named.where, str(mistake))
        return {}
    if root is None:
        return {}
    if isinstance(root, Mapping) and ("devices" in root.pairs or "version" in root.pairs):
        record: Record | None = schema.RIG.read(root, "devices", problems)
        return record.values if record else {}
    return {"devices": schema.DEVICES.read(root, "devices", problems)}
