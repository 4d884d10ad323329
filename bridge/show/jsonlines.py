"""Events as lines of JSON."""

from __future__ import annotations

import json
import math
from dataclasses import is_dataclass
from typing import Any

from bridge.setlist.actions import Control, Message, Note, Osc, Program, Sysex
from bridge.show.events import Event, Send

DECIMALS = 4  # a tenth of a millisecond


def event_line(event: Event) -> str:
    fields = dict(vars(event))
    if isinstance(event, Send):
        del fields["message"], fields["turn"]
        return json.dumps({"event": event.event, **_plain(fields), **message_fields(event.message)})
    return json_line(event.event, fields)


def json_line(event: str, fields: dict[str, Any]) -> str:
    return json.dumps({"event": event, **_plain(fields)})


def message_fields(message: Message) -> dict[str, Any]:
    """A message in the setlist's own words."""
    match message:
        case Osc():
            return {"send": message.address, "args": list(message.args)}
        case Program():
            banks = {"bank_msb": message.bank_msb, "bank_lsb": message.bank_lsb}
            given = {name: bank for name, bank in banks.items() if bank is not None}
            return {"program": message.program, **given, "channel": message.channel}
        case Control():
            return {"cc": message.control, "value": message.value, "channel": message.channel}
        case Note():
            return {"note": message.note, "velocity": message.velocity, "channel": message.channel}
        case Sysex():
            return {"sysex": (b"\xf0" + message.data + b"\xf7").hex(" ").upper()}
    return {"page": message.number}


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return round(value, DECIMALS) if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int)):  # most values: asking is_dataclass is slow
        return value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return _plain(vars(value)) if is_dataclass(value) else value
