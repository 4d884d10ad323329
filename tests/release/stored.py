"""A pinned show, put where its release would have left it.

The file names and the log's format are written out here as ec857d7 has them, and must not follow the product.
"""

import contextlib
import hashlib
import json
import os
import shutil
import struct
import time
import zlib
from pathlib import Path

from tests.release.product import LOOPBACK, Peer, Product

PINNED = Path(__file__).parent / "pinned"
WRITTEN_IN = Path("/tmp/stagebridge-release")  # the folder that paths inside the stored files name
PORTS = {"desk": 39101, "tablet": 39102, "mixer": 39103, "lights": 39104}  # as in rig.yaml
TAKES_MTIME_S = 1_700_000_000  # a database is only valid for takes with the same modification time
NIGHTS = {"paused": "friday", "panic": "friday", "lost-turns": "saturday"}  # each has a state and a log
SONGS = {
    "lantern": ("Lantern", ["songs/../takes/lantern.ogg", "songs/../takes/lantern.mid"]),
    "ferry": ("Fähre", ["takes/ferry.mid", "takes/ferry.mid"]),
}


class StoredShow(contextlib.ExitStack):
    """A copy of a release's show and cache in `folder`, with its rig wired to stand-ins on free ports."""

    def __init__(self, pinned, folder):
        super().__init__()
        self.pinned, self.product = pinned, Product(folder.resolve())
        self.folder = self.product.folder / "show"
        self.friday = self.folder / "friday.yaml"
        shutil.copytree(pinned / "show", self.folder)
        date_takes(self.folder)
        self.gear = {name: self.enter_context(contextlib.closing(Peer())) for name in PORTS}
        rig = (self.folder / "rig.yaml").read_bytes()
        for name, port in PORTS.items():
            rig = rig.replace(f'{LOOPBACK}:{port}"'.encode(), f'{LOOPBACK}:{self.gear[name].port}"'.encode())
        (self.folder / "rig.yaml").write_bytes(rig)
        (self.product.cache / "songs").mkdir(parents=True)
        for song in SONGS:
            shutil.copyfile(pinned / "cache" / f"{song}.npz", database_path(self.product, song))

    def setlist(self, night):
        return self.folder / f"{NIGHTS[night]}.yaml"

    def put_state(self, night, age_s, **changes):
        """Only the time of saving, the show's folder and the keys in `changes` differ from what was stored."""
        text = (self.pinned / "state" / f"{night}.json").read_text(encoding="utf-8")
        saved = json.loads(text.replace(str(WRITTEN_IN), json.dumps(str(self.product.folder))[1:-1]))
        path = state_path(self.product, self.setlist(night))
        shutil.rmtree(self.product.state, ignore_errors=True)
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps({**saved, "saved_at": time.time() - age_s, **changes}), encoding="utf-8")

    def put_log(self, night):
        """It becomes the only log, and so the last one."""
        path = self.product.state / "logs" / f"2025-06-06_21-00-00_{_show_key(self.setlist(night))}.showlog"
        shutil.rmtree(self.product.state, ignore_errors=True)
        path.parent.mkdir(parents=True)
        return shutil.copyfile(self.pinned / "logs" / f"{night}.showlog", path)


def date_takes(show):
    for take in (show / "takes").iterdir():
        os.utime(take, (TAKES_MTIME_S, TAKES_MTIME_S))


def rename_show(setlist):
    setlist.write_bytes(setlist.read_bytes().replace(b"name: Friday", b"name: Friday, edited"))


def state_path(product, setlist):
    return product.state / "shows" / _show_key(setlist) / "state.json"


def database_path(product, song):
    name, takes = SONGS[song]
    identity = repr((name, 0, [str(product.folder / "show" / take) for take in takes]))
    return product.cache / "songs" / f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}.npz"


def log_entries(path):
    """Each entry of a version 1 log, as its letter and its body."""
    _, _, blocks = path.read_bytes().partition(b"\n")
    while blocks:
        (length,) = struct.unpack_from(">I", blocks)
        block, blocks = zlib.decompress(blocks[4 : 4 + length]), blocks[4 + length :]
        while block:
            letter, length = struct.unpack_from(">cI", block)
            yield letter, block[5 : 5 + length]
            block = block[5 + length :]


def logged_frames(path):
    """Each frame's time in seconds, and the floats that the release's patch sent."""
    bodies = [body for letter, body in log_entries(path) if letter == b"F"]
    return [(struct.unpack_from(">d", body)[0], struct.unpack(">281f", body[8:])) for body in bodies]


def logged_events(path):
    return [json.loads(body) for letter, body in log_entries(path) if letter == b"E"]


def _show_key(setlist):
    return f"{setlist.stem}-{hashlib.sha256(os.fsencode(setlist)).hexdigest()[:8]}"
