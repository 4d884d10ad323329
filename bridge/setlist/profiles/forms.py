"""A profile's message with holes in it, filled to give a real one."""

from __future__ import annotations

import operator
import re
from dataclasses import dataclass
from functools import reduce
from typing import Any

from bridge.setlist.actions import Message, Osc, Press, Sysex
from bridge.setlist.gear_values import MAX_FLOAT32, MAX_INT32, sysex_data
from bridge.setlist.messages import KINDS, sendable
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, quoted
from bridge.setlist.profiles.template import Plain, Template, Unset, Values
from bridge.setlist.schema import MESSAGES
from bridge.setlist.shapes import Record
from bridge.setlist.values import Value

_MEND = "Check the value, or mend the profile."


@dataclass(frozen=True)
class Form:
    kind: str
    record: Record

    @property
    def names(self) -> frozenset[str]:
        parts = [part for key in self.record.values.values() for part in (key if isinstance(key, list) else [key])]
        return frozenset(name for part in parts if isinstance(part, Template) for name in part.names)

    @property
    def ends_with_value(self) -> bool:
        args = self.record.get("args", [])
        return bool(args) and args[-1].is_just("value") and not self.record.written("release")

    def fill(self, values: Values, channel: int) -> Message:
        if self.kind == "send":
            return self._osc(values)
        if self.kind == "sysex":
            data = sysex_data(list(hex_bytes(self.record["sysex"], values)))
            check = bytes([reduce(operator.xor, data, 0xF0) & 0x7F]) if self.record.get("checksum") else b""
            return Sysex(data + check)
        filled: dict[str, Any] = {}
        for name, part in self.record.values.items():
            try:
                filled[name] = self._number(name, part, values) if isinstance(part, Template) else part
            except Unset:
                if MESSAGES[self.kind].keys[name].required:
                    raise
        return KINDS[self.kind].build(Record(self.record.node, filled, True), filled.get("channel", channel))

    def _number(self, name: str, template: Template, values: Values) -> Any:
        field, node = MESSAGES[self.kind].keys[name].field, self.record.node
        text = template.text(values)
        assert isinstance(field, Value)
        try:
            return field.parse(Scalar(node.file, node.line, text, True), name)
        except Mistake:
            raise Mistake(f'This gives {quoted(text)} for "{name}", which takes {field.wants}. {_MEND}') from None

    def _osc(self, values: Values) -> Osc:
        address = self.record["send"].text(values)
        if not re.fullmatch(r"/\S*", address):
            raise Mistake(f"This gives {quoted(address)}, which is no OSC address. {_MEND}")
        args, release = (tuple(_fitting(a.value(values)) for a in self.record.get(k, ())) for k in ("args", "release"))
        if release:
            sendable(Osc(address, release))
        return sendable(Press(address, args, release) if release else Osc(address, args))


def hex_bytes(template: Template, values: Values) -> bytes:
    """In sysex a number is one byte, and text is its ASCII."""
    text = template.text(values, _as_hex)
    try:
        return bytes.fromhex(text)
    except ValueError:
        raise Mistake(f"The profile's sysex {quoted(text)} is not bytes in hex. Mend the profile.") from None


def _as_hex(value: Plain) -> str:
    if isinstance(value, str) and value.isascii():
        return f" {value.encode().hex(' ')} "
    if isinstance(value, str) or not 0 <= value <= 0x7F or value != int(value):
        raise Mistake(f"This gives {quoted(str(value))} inside sysex, which takes 0 to 127 and ASCII. {_MEND}")
    return f" {int(value):02X} "


def _fitting(value: Plain) -> Plain:
    if not isinstance(value, str) and not abs(value) <= (MAX_INT32 if isinstance(value, int) else MAX_FLOAT32):
        raise Mistake(f"This gives a number that is too large for OSC. {_MEND}")
    return value
