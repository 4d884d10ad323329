"""The soundcheck: the listening port, each device, the input and each pedal, in that order."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing

from bridge.daemon.listener import Listener
from bridge.devices.health import Verdict
from bridge.devices.midi import NOTE_ON
from bridge.devices.pedal import DOWN, PedalDecoder
from bridge.devices.rig import Rig
from bridge.errors import UserError
from bridge.setlist.model import Pedal, Setlist
from bridge.soundcheck.alone import refuse_during_show
from bridge.soundcheck.finding import Ask, Finding
from bridge.soundcheck.inbox import Inbox
from bridge.soundcheck.level import check_level
from bridge.soundcheck.pedal_guess import Heard, sender, senders

ANSWER_S = 2.0  # for the devices, which are all asked at once
LIFT_S = 2.0  # for the foot to come off the pedal
_UNTRIED: tuple[Verdict, str] = ("unknown", "It is there. Nobody was asked to try it.")
_LEARN = "`stagebridge learn` finds the right line."


def soundcheck(setlist: Setlist, port: int, wait_s: float, ask: Ask) -> Iterator[Finding]:
    """`wait_s` is how long the player has to start playing, or to press a pedal. With 0, nobody is asked."""
    refuse_during_show(setlist)
    yield _check_port(port)
    with closing(Rig(setlist, lambda *_: None)) as rig:
        rig.open(strict=False)
        devices = [Finding("device", *result) for result in rig.probe(ANSWER_S)]
    yield from devices
    if setlist.input.midi is None:
        yield check_level(setlist.input, wait_s, ask)
    else:
        yield Finding("input", setlist.input.midi, *_check_keyboard(setlist.input.midi, wait_s, ask))
    for pedal in setlist.pedals:
        if pedal.midi is None:
            yield Finding("pedal", f"key {pedal.key}", *_check_key(pedal, wait_s, ask))
        else:
            yield Finding("pedal", pedal.midi, *_check_pedal(pedal, pedal.midi, wait_s, ask))


def _check_port(port: int) -> Finding:
    try:
        Listener(port).close()
    except UserError as error:
        return Finding("port", f"UDP {port}", "failed", str(error))
    return Finding("port", f"UDP {port}", "ok", "It is free for the show.")


def _check_keyboard(port: str, wait_s: float, ask: Ask) -> tuple[Verdict, str]:
    with Inbox() as inbox:
        try:
            inbox.open_midi(port)
        except UserError as error:
            return "failed", error.problems[0].message
        if not wait_s:
            return _UNTRIED
        ask("Play a note on the keyboard.")
        if any(isinstance(item, Heard) and item.data[0] & 0xF0 == NOTE_ON for item in inbox.during(wait_s)):
            return "ok", "Its notes arrive."
    return "failed", f"No note came in {wait_s:g} s. Check its cable, and that it is set to send MIDI."


def _check_key(pedal: Pedal, wait_s: float, ask: Ask) -> tuple[Verdict, str]:
    with Inbox() as inbox:
        if not wait_s:
            return "unknown", "Nobody was asked to try it."
        if not inbox.open_keys():
            return "failed", "There is no terminal to read it from. Run stagebridge in a terminal window."
        ask(f"Press the pedal that sends the key {pedal.key}.")
        other = None
        for key in inbox.during(wait_s):
            if key == (pedal.key or "").lower():
                return "ok", "Its press arrives."
            other = key
    if other:
        return "failed", f'The key that came was "{other}". {_LEARN}'
    return "failed", f"No press came in {wait_s:g} s. Check that it is paired, and that this window is in front."


def _check_pedal(pedal: Pedal, port: str, wait_s: float, ask: Ask) -> tuple[Verdict, str]:
    with Inbox() as inbox:
        try:
            inbox.open_midi(port, pedal.where)
        except UserError as error:
            return "failed", error.problems[0].message
        if not wait_s:
            return _UNTRIED
        word = pedal.kind if pedal.kind in ("note", "program") else "cc"
        sends = f"{word} {'any' if pedal.number is None else pedal.number}"
        ask(f'Press the pedal on "{port}" ({sends}), and let go.')
        decoder, heard = PedalDecoder(pedal), list[Heard]()
        for item in inbox.during(wait_s):
            assert isinstance(item, Heard)
            heard.append(item)
            if decoder.feed(item.data, item.time_s):
                break
        else:
            return "failed", _why_no_press(heard, sends, wait_s)
        if word == "cc":
            heard += [item for item in inbox.during(LIFT_S) if isinstance(item, Heard)]
    return _judge_travel(pedal, [item.data[2] for item in heard if word == "cc" and sender(item.data) == sends])


def _why_no_press(heard: list[Heard], sends: str, wait_s: float) -> str:
    if any(sender(item.data) == sends for item in heard):
        return f"It sent {sends}, but not as a press: its channel or its values differ. {_LEARN}"
    if senders(heard):
        return f"It sent {senders(heard)}, but the setlist says {sends}. {_LEARN}"
    return f"No press came in {wait_s:g} s. Check its cable and power."


def _judge_travel(pedal: Pedal, values: list[int]) -> tuple[Verdict, str]:
    """A pedal of the wrong kind or polarity also makes a change, but at the wrong moment."""
    downs = [(value >= DOWN) != pedal.invert for value in values]
    moved = len(set(downs)) > 1
    if moved and pedal.kind == "latching" and not downs[-1]:
        return "failed", f"It came back by itself, so it is not a latching switch. {_LEARN}"
    if moved and pedal.kind != "latching" and downs[-1]:
        fix = 'Remove "invert".' if pedal.invert else "Add invert: true."
        return "failed", f"It acts as your foot lifts, not as you press. {fix}"
    if downs and downs[-1] and pedal.kind in ("latching", "switch"):
        return "ok", "Its press arrives. It is on now: switch it off before the show."
    return "ok", "Its press arrives."
