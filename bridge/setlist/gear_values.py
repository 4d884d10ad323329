"""The kinds of single value that belong to OSC, MIDI and pedals."""

from __future__ import annotations

import re

from bridge.setlist.limits import MAX_SYSEX_BYTES, MAX_TEXT
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, quoted, suggest
from bridge.setlist.values import Text, Value

KEY_NAMES = ("left", "right", "up", "down", "pageup", "pagedown", "space", "enter")
MAX_INT32, MAX_FLOAT32 = 2**31 - 1, 3.4e38
_HOST_PORT = re.compile(r"(\d{1,5})|(?:\[([\w:.%]{2,60})\]|([\w.-]{1,253}))(?: ?: ?(\d{1,5}))?", re.ASCII)
_IPV4 = re.compile(r"((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}")
_INT = re.compile(r"[-+]?\d+", re.ASCII)
_FLOAT = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_CUE_NUMBER = re.compile(r"[1-9]\d*\.0*[1-9]\d*0", re.ASCII)


class HostPort(Value):
    """Reads as the host, and the port if one is given."""

    wants = 'HOST:PORT, as in "127.0.0.1:9000", with a port from 1 to 65535'

    def parse(self, node: Scalar, name: str) -> tuple[str, int | None]:
        found = _HOST_PORT.fullmatch(node.text.strip())
        port = found and (found[1] or found[4])
        if found is None or (port and not 1 <= int(port) <= 0xFFFF):
            raise self.refuse(node, name)
        return _checked(found[2] or found[3] or "127.0.0.1"), int(port) if port else None


class IpAddress(Value):
    wants = "an IP address of four numbers"

    def parse(self, node: Scalar, name: str) -> str:
        if not _IPV4.fullmatch(node.text) or not node.text.isascii():
            raise self.refuse(node, name)
        return node.text


def _checked(host: str) -> str:
    # The system would read 127.0.1 or 127.0.0.010 as some other address, in silence.
    if not host.strip("0123456789.") and not _IPV4.fullmatch(host):
        raise Mistake(f"{quoted(host)} is no IP address. Write four numbers from 0 to 255, with no leading zeros.")
    return host


class OscAddress(Value):
    wants = "an OSC address that starts with /, as in /cue/1/start"

    def parse(self, node: Scalar, name: str) -> str:
        address = Text().parse(node, name)
        if not address.startswith("/"):
            raise self.refuse(node, name)
        if len(address.split()) > 1:
            raise Mistake(f'The OSC address {quoted(address)} has a space in it. Put its values under "args".')
        return address.strip()


class OscArgument(Value):
    """Here alone the type comes from the spelling: 1 is an int, 1.0 a float, and the rest text."""

    wants = "a number or text"

    def parse(self, node: Scalar, name: str) -> int | float | str:
        text = node.text
        if len(text) > MAX_TEXT or "\0" in text:
            raise Mistake(f"An OSC argument takes up to {MAX_TEXT} characters, and no zero byte. Shorten it.")
        if not node.plain:
            return text
        if text.lower() in ("true", "false"):
            raise Mistake(f'Much gear has no {text} in OSC. Write {int(text.lower() == "true")}, or "{text}" for text.')
        if len(text) > len(str(MAX_INT32)) * 4 or not _FLOAT.fullmatch(text):
            return text
        if _CUE_NUMBER.fullmatch(text):
            raise Mistake(
                f'{text} may be a cue or a number. Write "{text}" in quotes for a cue, or {text.rstrip("0")}.'
            )
        whole = _INT.fullmatch(text)
        if not (-MAX_INT32 - 1 <= int(text) <= MAX_INT32 if whole else abs(float(text)) <= MAX_FLOAT32):
            raise Mistake(f"The number {text} is too large for OSC. Put it in quotes to send it as text.")
        return int(text) if whole else float(text)


class HexBytes(Value):
    wants = 'bytes in hex, as in "F0 7E 7F 06 01 F7"'

    def parse(self, node: Scalar, name: str) -> list[int]:
        try:
            return list(bytes.fromhex(re.sub("0[xX]|,", " ", node.text)))
        except ValueError:
            raise self.refuse(node, name) from None


def sysex_data(typed: list[int]) -> bytes:
    """Without the F0 and F7, which manuals print and some programs leave out."""
    data = bytes(typed).removeprefix(b"\xf0").removesuffix(b"\xf7")
    if not 1 <= len(data) <= MAX_SYSEX_BYTES:
        raise Mistake(f'"sysex" has {len(data)} bytes between F0 and F7. Write from 1 to {MAX_SYSEX_BYTES}.')
    if max(data) > 0x7F:
        raise Mistake(f'"sysex" has the byte {max(data):02X} inside it. Write one message, with bytes from 00 to 7F.')
    return data


class KeyName(Value):
    wants = "a key's name or one character"

    def parse(self, node: Scalar, name: str) -> str:
        if len(node.text) == 1 and node.text.isprintable():
            return "space" if node.text == " " else node.text.lower()
        word = re.sub("[ _-]|arrow", "", node.text.lower())
        word = {"return": "enter", "pgup": "pageup", "pgdn": "pagedown", "spacebar": "space"}.get(word, word)
        if word not in KEY_NAMES:
            raise Mistake(f"There is no key called {quoted(node.text)}. {suggest(word, KEY_NAMES)}")
        return word
