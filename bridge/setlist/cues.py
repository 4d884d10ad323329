"""Lists of actions as written, made into Actions with their slots and leads."""

from __future__ import annotations

from collections import ChainMap, defaultdict
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from bridge.errors import Problem, Where
from bridge.setlist.actions import Action, Page
from bridge.setlist.device import Member
from bridge.setlist.files import tidy_name
from bridge.setlist.gear import Gear
from bridge.setlist.levels import Levels
from bridge.setlist.lights import Shown
from bridge.setlist.limits import MAX_ALL_ACTIONS, MAX_CUE_ACTIONS, MAX_GROUP_DEPTH
from bridge.setlist.messages import KINDS, build_message
from bridge.setlist.nodes import Mapping, Node, Scalar
from bridge.setlist.presets import Loaded, on_presets
from bridge.setlist.problems import Problems, TooMany, quoted, suggest
from bridge.setlist.profiles.speak import Said
from bridge.setlist.schema import ACTION, LIGHTS_ACTION, PAGE, SECTION, TIMING
from bridge.setlist.shapes import describe
from bridge.setlist.times import looks_like_time
from bridge.setlist.values import Name

Groups = dict[str, tuple[Where, list[Node] | None]]
Timing = dict[str, Any]

_EXAMPLE = "Write it like this: - amp: {program: 12}"


@dataclass
class _SoFar:
    """What the song has set up to here. Nothing carries over from another song: any may be played first."""

    levels: Levels
    shown: dict[str, Shown] = field(default_factory=lambda: defaultdict(dict))
    loaded: Loaded = field(default_factory=dict)


class CueReader:
    """Give it each song's lists in playing order."""

    def __init__(self, gear: Gear, groups: Groups, problems: Problems) -> None:
        self._gear, self._problems = gear, problems
        self.page_lead_s, self.has_turner = gear.page_lead_s, gear.pages is not None
        self._groups = ChainMap({}, groups)
        self._so_far = _SoFar(Levels())
        self._spent = 0
        for member in gear.devices.values():
            if member and member.lights:
                for look in member.lights.looks:
                    member.lights.look(look, {}, partial(self._spend, member.device.where))
        self._check_groups(groups)

    def read_safe(self, entries: list[Node]) -> tuple[Action, ...]:
        actions = self.start_song({}, entries)
        for action in actions:
            if isinstance(action.message, Page):
                self._problems.add(action.where, 'A panic leaves the page as it is. Remove "page" from "safe".')
        return actions

    def start_song(self, groups: Groups, standby: list[Node]) -> tuple[Action, ...]:
        self._groups.maps[0] = groups
        self._check_groups(groups)
        self._so_far = _SoFar(Levels())
        # Nothing is predicted before a song, so there is nothing to lead.
        actions = [replace(action, lead_s=0.0) for action in self._list(standby, {}, ())]
        return tuple(on_presets(actions, self._so_far.loaded, self._gear))

    def read(self, entries: list[Node]) -> tuple[Action, ...]:
        return tuple(on_presets(self._list(entries, {}, ()), self._so_far.loaded, self._gear))

    def check(self, entries: list[Node], where: Where, inside: tuple[str, ...] = ()) -> None:
        """For the mistakes in a list whose place in a song is not known."""
        self._spend(where, 1)
        so_far, self._so_far = self._so_far, _SoFar(Levels(in_song=False))
        self._list(entries, {}, inside)
        self._so_far = so_far

    def _check_groups(self, groups: Groups) -> None:
        for name, (where, entries) in groups.items():
            self.check(entries or [], where, (name,))

    def _spend(self, where: Where | None, actions: int) -> None:
        self._spent += actions
        if self._spent > MAX_ALL_ACTIONS:
            text = f"With groups and looks written out, there are over {MAX_ALL_ACTIONS:,} actions. Split the setlist."
            raise TooMany(Problem(text, where))

    def _list(self, entries: list[Node], outer: Timing, inside: tuple[str, ...]) -> list[Action]:
        actions: list[Action] = []
        for entry in entries:
            self._spend(entry.where, 1)
            if not isinstance(entry, Mapping):
                self._not_an_action(entry)
                continue
            timing, targets = self._split(entry)
            for key, value in targets:
                if key.text == "do":
                    actions += self._group(value, _within(outer, timing), inside)
                elif key.text == "page":
                    actions += self._page(key, value, _within(outer, timing))
                else:
                    actions += self._device(key, value, outer, timing)
            if len(actions) > MAX_CUE_ACTIONS:
                text = f"With groups and looks written out, this list has over {MAX_CUE_ACTIONS:,} actions. Shorten it."
                raise TooMany(Problem(text, entry.where))
        return actions

    def _not_an_action(self, entry: Node) -> None:
        text = entry.text if isinstance(entry, Scalar) else ""
        fix = SECTION.hints["start"] if looks_like_time(text) else _EXAMPLE
        if text in self._groups:
            fix = f"To use the group, write - do: {text}"
        self._problems.add(entry.where, f"{describe(entry)} is not an action. {fix}")

    def _split(self, entry: Mapping) -> tuple[Timing, list[tuple[Scalar, Node]]]:
        timing, targets = {}, []
        for text, (key, value) in entry.pairs.items():
            # A device may well be called "delay" or "lead": then a table follows.
            if text in TIMING.keys and not isinstance(value, Mapping):
                timing[text] = TIMING.keys[text].field.read(value, text, self._problems)
            else:
                targets.append((key, value))
        if not targets:
            text = "This action names no device or page. Write its delay or lead inside an action."
            self._problems.add(entry.where, text)
        return {text: value for text, value in timing.items() if value is not None}, targets

    def _group(self, named: Node, timing: Timing, inside: tuple[str, ...]) -> list[Action]:
        name = Name().read(named, "do", self._problems)
        if name is None:
            return []
        if name in inside:
            self._problems.add(named.where, f"The group {quoted(name)} uses itself, and would never end. Remove this.")
        elif len(inside) >= MAX_GROUP_DEPTH:
            self._problems.add(named.where, f"Groups use groups over {MAX_GROUP_DEPTH} deep here. Write some out.")
        elif name in self._groups:
            return self._list(self._groups[name][1] or [], timing, (*inside, name))
        elif self._gear.complete:
            fix = suggest(name, self._groups) if self._groups else 'Add it under "groups".'
            self._problems.add(named.where, f"There is no group {quoted(name)}. {fix}")
        return []

    def _page(self, key: Scalar, value: Node, timing: Timing) -> list[Action]:
        number = PAGE.read(value, "page", self._problems)
        if timing.get("once"):
            self._problems.add(key.where, 'A page is always state, so that it is right after a jump. Remove "once".')
        if number is None:
            return []
        device = self._gear.pages.device if self._gear.pages else ""
        lead_s = timing.get("lead", self._gear.page_lead_s)
        return [Action(device, Page(number), "page", timing.get("delay", 0.0), lead_s, key.where)]

    def _device(self, key: Scalar, value: Node, outer: Timing, beside: Timing) -> list[Action]:
        name, where, problems = tidy_name(key.text), key.where, self._problems
        if name not in self._gear.devices and not isinstance(value, Mapping):
            if name in ("fade", *KINDS) or any(name in table.keys for table in ACTION.tables.values()):
                problems.add(where, f"{quoted(name)} belongs inside a device's action. {_EXAMPLE}")
            elif name in SECTION.keys:
                problems.add(
                    where, f'{quoted(name)} is a hint. Write it with no "- ", and the actions under "actions".'
                )
            else:
                self._gear.find(name, where, problems, also=("page", "do", *TIMING.keys))
            return []
        member = self._gear.find(name, where, problems, also=("page",))
        if member is None:
            if isinstance(value, Mapping) and value.pairs.keys() & KINDS.keys():
                ACTION.read(value, name, problems)  # its other mistakes are told in the same run
            return []
        said, keys = self._said(member, value)
        self._spend(where, len(said))
        timing = _within(outer, beside | {text: keys[text] for text in TIMING.keys if text in keys})
        delay_s, lead_s = timing.get("delay", 0.0), timing.get("lead", member.lead_s)
        return [
            Action(
                name,
                s.message,
                None if timing.get("once", not s.is_state) else s.slot,
                delay_s,
                lead_s,
                where,
                s.resets,
            )
            for s in said
        ]

    def _said(self, member: Member, value: Node) -> tuple[list[Said], dict[str, Any]]:
        """An action's messages, and its keys."""
        name, problems = member.device.name, self._problems
        if member.lights is not None:
            record = LIGHTS_ACTION.read(value, name, problems)
            if record is None:
                return [], {}
            messages = member.lights.messages(record, self._so_far.shown[name], partial(self._spend, value.where))
            return [Said(message, f"dmx {message.channel}", True) for message in messages], record.values
        if member.model is not None and not (isinstance(value, Mapping) and value.pairs.keys() & KINDS.keys()):
            return member.model.say(value, self._so_far.levels)
        if isinstance(value, Mapping) and value.pairs.keys() & {"preset", "snapshot", "scene", "cue", "levels"}:
            if member.model is None:
                problems.add(value.where, f'{quoted(name)} has no words of its own. Give the device a "model".')
            else:
                problems.add(value.where, "A device's own words and a raw message cannot share an action. Write two.")
            return [], {}
        written = ACTION.read(value, name, problems)
        message = build_message(written, member.device, problems) if written else None
        if written is None or message is None:
            return [], {}
        kind = KINDS[written[0]]
        return [Said(message, kind.slot(message), kind.is_state, written[0] == "program")], written[1].values


def _within(outer: Timing, inner: Timing) -> Timing:
    """A group's delay adds to those inside it. Its lead and `once` are for actions that have none."""
    return outer | inner | {"delay": outer.get("delay", 0.0) + inner.get("delay", 0.0)}
