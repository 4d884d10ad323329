"""One device as written: its link, its profile and its lamps."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from bridge.errors import Where
from bridge.setlist.lights import Lights
from bridge.setlist.messages import build_message
from bridge.setlist.model import Device, DmxLink, MidiLink, OscLink, Query, TempoOut
from bridge.setlist.problems import Mistake, Problems, quoted
from bridge.setlist.profiles.library import Library
from bridge.setlist.profiles.profile import Profile
from bridge.setlist.profiles.speak import Model
from bridge.setlist.shapes import Record

ARTNET_PORT, SACN_PORT = 6454, 5568
_NEED_A_MODEL = ("options", "names", "reply_port", "watch")


@dataclass(frozen=True)
class Member:
    """A device, with what its actions must know of it."""

    device: Device
    lead_s: float = 0.0
    settle_s: float = 0.0
    model: Model | None = None
    lights: Lights | None = None


def read_device(
    name: str, where: Where, written: tuple[str, Record], library: Library, problems: Problems
) -> Member | None:
    kind, record = written
    lead_s = record.get("lead", 0.0)
    if kind in ("artnet", "sacn"):
        lamps = _dmx_link("artnet" if kind == "artnet" else "sacn", record, problems)
        return Member(Device(name, lamps, where=where), lead_s, lights=Lights(record, problems))
    profile = library.find(record.node.pairs["model"][1]) if "model" in record.values else None
    if record.written("model") and profile is None:
        return None
    for key in _NEED_A_MODEL:
        if profile is None and record.written(key):
            problems.add(record.where(key), f'"{key}" needs a profile. Give the device a "model", or remove it.')
    try:
        if profile is not None and profile.protocol != kind:
            raise Mistake(f'The profile {quoted(profile.title)} is for "{profile.protocol}", not "{kind}". Use that.')
        link = MidiLink(record["midi"], record.get("channel", 1)) if kind == "midi" else _osc_link(record, profile)
        device = Device(name, link, where=where)
        model = Model(profile, device, record, problems) if profile else None
        device = replace(device, tempo=_tempo(record, device, model, problems), query=_query(record, link, model))
    except Mistake as mistake:
        problems.add(record.where(kind), str(mistake))
        return None
    return Member(device, lead_s, record.get("settle", 0.0), model)


def _osc_link(record: Record, profile: Profile | None) -> OscLink:
    ports = profile.ports if profile else {}
    transport = record.get("transport", next(iter(ports), "udp"))
    host, port = record["osc"]
    port = port or ports.get(transport)
    if port is None:
        raise Mistake(f'{quoted(host)} needs a port. Write HOST:PORT, as in "127.0.0.1:9000".')
    return OscLink(host, port, transport)


def _dmx_link(protocol: Literal["artnet", "sacn"], record: Record, problems: Problems) -> DmxLink:
    host, port = record[protocol]
    universe = record.get("universe", 0 if protocol == "artnet" else 1)
    if host.lower() == "multicast" and protocol == "sacn":
        host = f"239.255.{universe >> 8}.{universe & 0xFF}"
    elif host.lower() in ("multicast", "broadcast"):
        problems.add(record.where(protocol), f"This cannot be sent by {host.lower()}. Write the node's own address.")
    port = port or (ARTNET_PORT if protocol == "artnet" else SACN_PORT)
    priority, dark = record.get("priority", DmxLink.priority), record.get("at_stop") == "dark"
    return DmxLink(protocol, host, port, universe, priority, record.get("interface"), dark)


def _query(record: Record, link: MidiLink | OscLink, model: Model | None) -> Query | None:
    query = model.query() if model else None
    if query is None or model is None:
        if model and (record.get("watch") or record.written("reply_port")):
            raise Mistake('This model has no question to answer. Remove "watch" and "reply_port".')
        return None
    if isinstance(link, MidiLink):
        return query
    port = record.get("reply_port", model.profile.reply_port) if link.transport == "udp" else None
    if port == "user":
        if record.get("watch"):
            raise Mistake('To be watched, this device needs "reply_port". Write the port that it sends to.')
        return None
    return replace(query, reply_port=port, watch=record.get("watch", query.watch))


def _tempo(record: Record, device: Device, model: Model | None, problems: Problems) -> TempoOut | None:
    match record.get("tempo"):
        case "auto" if model is not None and (tempo := model.tempo()):
            return tempo
        case "auto":
            text = f"{quoted(device.name)} has no profile that says how it takes a tempo. Write clock, a tap or a send."
            problems.add(record.where("tempo"), text)
        case "clock" if isinstance(device.link, MidiLink):
            return TempoOut("clock")
        case "clock":
            text = f"{quoted(device.name)} is an OSC device, and clock is MIDI. Write tempo: {{send: /its/address}}."
            problems.add(record.where("tempo"), text)
        case ("tap", tap) if tap.get("tap"):
            return TempoOut("tap", build_message(tap["tap"], device, problems))
        case ("send", message):
            return TempoOut("osc", build_message(("send", message), device, problems))
    return None
