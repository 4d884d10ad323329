"""Finding a host, and saying why it cannot be reached."""

from __future__ import annotations

import socket
from typing import Any

CLOSE_S = 0.5  # the longest that a hung name lookup may hold up the exit
Address = tuple[socket.AddressFamily, Any]


def look_up(host: str, port: int) -> Address:
    """May take many seconds: call it only on the device's own thread."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)
    except UnicodeError as error:
        raise socket.gaierror(str(error)) from error
    # IPv4 first: "localhost" is also ::1, where gear seldom listens.
    family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    return family, address


def own_address(address: Address) -> str:
    """This computer's address on the way there. It sends nothing, and raises OSError if there is no way."""
    with socket.socket(address[0], socket.SOCK_DGRAM) as probe:
        probe.connect(address[1])
        return str(probe.getsockname()[0])


def explain(error: OSError, host: str, port: int) -> str:
    if isinstance(error, socket.gaierror):
        return f'The host "{host}" cannot be found. Check its spelling, or write its IP address.'
    if isinstance(error, ConnectionRefusedError):
        return f"Nothing listens at {host}:{port}. Start the device or program, and check its port."
    return f"{host}:{port} cannot be reached ({error.strerror or error}). Check its power and the network."
