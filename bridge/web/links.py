"""The two secret links. They are kept on disk, so that tablets find their way back after a restart."""

from __future__ import annotations

import hmac
import json
import os
import re
import secrets
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from bridge.daemon.folders import state_folder

Role = Literal["full", "watch"]
ROLES: tuple[Role, ...] = ("full", "watch")
SECRET_BYTES = 16
_LINK = re.compile(r".*\?key=([\w-]{22})", re.ASCII)


@dataclass(frozen=True)
class Links:
    url: str
    keys: dict[Role, str] = field(repr=False)

    def link(self, role: Role) -> str:
        return f"{self.url}?key={self.keys[role]}"

    def role_of(self, key: str) -> Role | None:
        given = key.encode("ascii", "replace")
        return next((role for role in ROLES if hmac.compare_digest(given, self.keys[role].encode())), None)


def links_file() -> Path:
    return state_folder() / "links.json"


def new_links(url: str) -> Links:
    return Links(url, {role: secrets.token_urlsafe(SECRET_BYTES) for role in ROLES})


def kept_links(url: str) -> Links:
    """The last run's secrets at today's address, or new ones if they are gone or damaged."""
    try:
        saved = json.loads(links_file().read_bytes())
        keys = {role: found[1] for role in ROLES if (found := _LINK.fullmatch(saved[role]))}
    except (OSError, ValueError, TypeError, KeyError):
        keys = {}
    return Links(url, keys) if len(set(keys.values())) == len(ROLES) else new_links(url)


def keep_links(links: Links) -> None:
    """In a file that only this user can read. Raises OSError."""
    file = links_file()
    file.parent.mkdir(parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=file.parent, prefix=".links")
    try:
        with open(descriptor, "w", encoding="utf-8") as out:
            print(json.dumps({role: links.link(role) for role in ROLES}, indent=2), file=out)
        os.replace(draft, file)
    finally:
        Path(draft).unlink(missing_ok=True)
