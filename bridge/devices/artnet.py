"""Art-Net 4: its DMX packet, and the poll that a node answers."""

from __future__ import annotations

import contextlib
import ipaddress
import socket
import struct
import time

from bridge.devices.network import Address, own_address

PORT = 6454
_ID, _VERSION = b"Art-Net\0", b"\x00\x0e"
_DMX, _POLL, _POLL_REPLY = b"\x00\x50", b"\x00\x20", b"\x00\x21"


def packet(universe: int, count: int, levels: bytes) -> bytes:
    sequence = count % 255 + 1  # 0 would turn the node's ordering off
    return _ID + _DMX + _VERSION + struct.pack("<BBH", sequence, 0, universe) + struct.pack(">H", len(levels)) + levels


def answers_poll(address: Address, timeout_s: float) -> bool:
    """False too where another program has the port that answers come to."""
    end = time.monotonic() + timeout_s
    with contextlib.suppress(OSError), socket.socket(address[0], socket.SOCK_DGRAM) as poller:
        own = own_address(address)
        # A node may broadcast its answer, which only a socket on all addresses hears.
        poller.bind((own if ipaddress.ip_address(own).is_loopback else "", PORT))
        poller.sendto(_ID + _POLL + _VERSION + b"\0\0", address[1])
        while (left_s := end - time.monotonic()) > 0:
            poller.settimeout(left_s)
            data, sender = poller.recvfrom(1024)
            if data.startswith(_ID + _POLL_REPLY) and sender[0] == address[1][0]:
                return True
    return False
