"""The web port, and the address by which other screens find it."""

from __future__ import annotations

import contextlib
import errno
import os
import socket
import sys
import time

from bridge.daemon.listener import EVERY_HOST, HOST
from bridge.errors import UserError

FREED_S = 3.5  # the server of a daemon that was killed has let go of its port by then
_WAITING_CONNECTIONS = 128
_GET_ADDRESS = 0x8915 if sys.platform == "linux" else 0xC0206921  # SIOCGIFADDR
_NO_STAGE_NETWORK = ("docker", "br-", "virbr", "veth", "tun", "utun", "tailscale", "wg", "vmnet", "vbox")


def listen(address: str, port: int) -> socket.socket:
    """The daemon holds it, so that the port stays the same and browsers only wait while a server is replaced."""
    door = socket.socket()
    try:
        if os.name == "posix":  # there it only lets a restart have its port at once; on Windows it would share it
            door.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        _bind(door, address, port)
        door.listen(_WAITING_CONNECTIONS)
    except OSError as error:
        door.close()
        if error.errno == errno.EADDRNOTAVAIL:
            raise UserError(f"This computer has no address {address}. Give one of its own with --web.") from None
        if error.errno == errno.EADDRINUSE:
            why = "is in use, perhaps by another stagebridge: stop that program, or"
        else:
            why = f"cannot be opened ({error.strerror}):"
        raise UserError(f"The web port {port} {why} choose another port with --web.") from None
    return door


def _bind(door: socket.socket, address: str, port: int) -> None:
    until_s = time.monotonic() + FREED_S
    while True:
        try:
            return door.bind((address, port))
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > until_s:
                raise
        time.sleep(0.05)


def free_udp_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as trial:
        trial.bind((HOST, 0))
        return int(trial.getsockname()[1])


def page_url(address: str, port: int) -> str:
    if address == EVERY_HOST:
        address = next((own for own in _own_addresses() if not own.startswith("127.")), HOST)
    return f"http://{address}:{port}/"


if sys.platform == "win32":

    def _own_addresses() -> list[str]:
        with contextlib.suppress(OSError):
            return socket.gethostbyname_ex(socket.gethostname())[2]
        return []

else:
    import fcntl

    def _own_addresses() -> list[str]:
        """Asked of the interfaces themselves: a stage's network often has no route out, and no name server."""
        found = []
        with contextlib.suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as asker:
            for _, name in sorted(socket.if_nameindex(), key=lambda pair: pair[1].startswith(_NO_STAGE_NETWORK)):
                with contextlib.suppress(OSError):  # it has no address
                    answer = fcntl.ioctl(asker, _GET_ADDRESS, os.fsencode(name).ljust(64, b"\0"))
                    found.append(socket.inet_ntoa(answer[20:24]))
        return found
