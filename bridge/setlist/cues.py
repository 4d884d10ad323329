"""A list of actions as written, made into Actions with their slots and leads."""

from __future__ import annotations

from typing import Any

from bridge.setlist.actions import Action, Page
from bridge.setlist.files import tidy_name
from bridge.setlist.gear import Gear
from bridge.setlist.messages import KINDS, build_message
from bridge.setlist.nodes import Mapping, Node, Scalar
from bridge.setlist.problems import Problems, quoted
from bridge.setlist.schema import ACTION, PAGE, SECTION, TIMING
from bridge.setlist.shapes import describe
from bridge.setlist.times import looks_like_time

_EXAMPLE = "Write it like this: - amp: {program: 12}"


def read_actions(entries: list[Node], gear: Gear, problems: Problems) -> tuple[Action, ...]:
    actions = []
    for entry in entries:
        if not isinstance(entry, Mapping):
            is_time = isinstance(entry, Scalar) and looks_like_time(entry.text)
            fix = SECTION.hints["start"] if is_time else _EXAMPLE
            problems.add(entry.where, f"{describe(entry)} is not an action. {fix}")
            continue
        timing: dict[str, Any] = {}
        targets = []
        for text, (key, value) in entry.pairs.items():
            # A device may well be called "delay" or "lead": then a table follows.
            if text in TIMING.keys and not isinstance(value, Mapping):
                timing[text] = TIMING.keys[text].field.read(value, text, problems)
            else:
                targets.append((key, value))
        if not targets:
            problems.add(entry.where, "This action names no device or page. Write its delay or lead inside an action.")
        timing = {text: value for text, value in timing.items() if value is not None}
        for key, value in targets:
            action = (_page if key.text == "page" else _message)(key, value, timing, gear, problems)
            if action is not None:
                actions.append(action)
    return tuple(actions)


def _page(key: Scalar, value: Node, timing: dict[str, Any], gear: Gear, problems: Problems) -> Action | None:
    number = PAGE.read(value, "page", problems)
    if timing.get("once"):
        problems.add(key.where, 'A page is always state, so that it is right after a jump. Remove "once".')
    if number is None:
        return None
    device = gear.pages.device if gear.pages else ""
    return Action(
        device, Page(number), "page", timing.get("delay", 0.0), timing.get("lead", gear.page_lead_s), key.where
    )


def _message(key: Scalar, value: Node, timing: dict[str, Any], gear: Gear, problems: Problems) -> Action | None:
    name, where = tidy_name(key.text), key.where
    if name not in gear.devices and not isinstance(value, Mapping):
        if name in KINDS or any(name in table.keys for table in ACTION.tables.values()):
            problems.add(where, f"{quoted(name)} belongs inside a device's action. {_EXAMPLE}")
        elif name in SECTION.keys:
            problems.add(where, f'{quoted(name)} is a hint. Write it with no "- ", and the actions under "actions".')
        else:
            gear.find(name, where, problems, also=("page", *TIMING.keys))
        return None
    device = gear.find(name, where, problems, also=("page",))
    written = ACTION.read(value, name, problems)
    message = build_message(written, device, problems) if written and device else None
    if written is None or message is None:
        return None
    kind, settings = KINDS[written[0]], timing | written[1].values
    slot = None if settings.get("once", not kind.is_state) else kind.slot(message)
    return Action(name, message, slot, settings.get("delay", 0.0), settings.get("lead", gear.leads_s[name]), where)
