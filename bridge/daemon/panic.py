"""Panic from outside the daemon: through it if it answers, and otherwise straight to the gear."""

from __future__ import annotations

import contextlib
import socket
import time
from typing import TYPE_CHECKING

from bridge.daemon.listener import HOST

if TYPE_CHECKING:
    from bridge.setlist.model import Setlist

_PANIC = b"/stagebridge/panic\0\0,\0\0\0"
_HELLO = b"/stagebridge/hello\0\0,\0\0\0"
ASK_EVERY_S, ASKS = 0.2, 10
CONNECT_S = 0.3  # for a device on TCP to pick up


def tell_daemon(port: int) -> bool:
    """True once it has acted: it takes datagrams in order, so it answers the hello after the panic."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as asker:
        asker.connect((HOST, port))
        asker.settimeout(ASK_EVERY_S)
        for _ in range(ASKS):
            with contextlib.suppress(OSError):
                asker.send(_PANIC)
                asker.send(_HELLO)
                if asker.recv(64).startswith(b"/stagebridge/alive"):
                    return True
    return False


def panic_directly(setlist: Setlist) -> list[str]:
    """Gives a sentence for each device that could not be reached. Pages stay: nobody here knows which is open."""
    from bridge.devices.rig import Rig
    from bridge.setlist.actions import Page

    trouble: dict[str, str] = {}
    missed: set[str] = set()

    def notify(device: str, ok: bool, text: str) -> None:
        if not ok:
            trouble[device] = text

    actions = sorted((a for a in setlist.safe if not isinstance(a.message, Page)), key=lambda a: a.delay_s)
    with contextlib.closing(Rig(setlist, notify)) as rig:
        rig.open(strict=False)
        rig.panic()
        start_s = end_s = time.monotonic()
        for action in actions:
            time.sleep(max(0.0, start_s + action.delay_s - time.monotonic()))
            if not rig.send(action.device, action.message):
                missed.add(action.device)
            end_s = max(end_s, time.monotonic() + getattr(action.message, "fade_s", 0.0))
        time.sleep(max(0.0, end_s - time.monotonic()) + CONNECT_S)
    return [f'Device "{name}": {trouble.get(name, "It took no messages.")}' for name in sorted({*trouble, *missed})]
