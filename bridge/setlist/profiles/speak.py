"""A device's own words, made into messages by its profile."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from bridge.errors import Where
from bridge.setlist.actions import Fader, Message, Osc, through
from bridge.setlist.levels import Decibels, Levels, Wanted
from bridge.setlist.limits import MAX_GROUPS
from bridge.setlist.messages import KINDS
from bridge.setlist.model import Device, Query, TempoOut
from bridge.setlist.nodes import Node, Scalar
from bridge.setlist.problems import Mistake, Problems, quoted, suggest
from bridge.setlist.profiles.forms import Form, hex_bytes
from bridge.setlist.profiles.kinds import Trigger
from bridge.setlist.profiles.profile import Profile, Word
from bridge.setlist.profiles.template import Plain, Unset
from bridge.setlist.schema import FADE, TIMING
from bridge.setlist.shapes import Key, Named, Record, Table
from bridge.setlist.values import Number, Whole

_Item = tuple[str, Where, dict[str, Any]]  # one value of a word: what it is called, where, and what fills its holes


@dataclass(frozen=True)
class Said:
    message: Message
    slot: str  # used if it is state
    is_state: bool  # unless `once` says otherwise
    resets: bool = False


def action_table(profile: Profile) -> Table:
    words = {
        name: Key(Named(word.value, "1: ...", MAX_GROUPS) if word.each else word.value, word.doc)
        for name, word in profile.words.items()
    }
    options = {name: Key(option.field, option.doc) for name, option in profile.options.items()}
    example = f"{{{next(iter(words), 'word')}: ...}}"
    return Table(f"an action for {profile.title}", example, {**words, **options, "fade": FADE, **TIMING.keys})


class Model:
    """A profile, with one device's channel, options and names."""

    def __init__(self, profile: Profile, device: Device, record: Record, problems: Problems) -> None:
        self.profile = profile
        self._device, self._problems = device.name, problems
        self._channel: int = getattr(device.link, "channel", 1)
        self._table = action_table(profile)
        self._names = {name.casefold(): number for name, (_, number) in record.get("names", {}).items()}
        self._options = {name: option.default for name, option in profile.options.items() if option.default is not None}
        for name, (where, node) in record.get("options", {}).items():
            if name not in profile.options:
                fix = suggest(name, profile.options) if profile.options else "It has none."
                problems.add(where, f"{profile.title} has no option {quoted(name)}. {fix}")
            elif (value := profile.options[name].field.read(node, name, problems)) is not None:
                self._options[name] = value

    def say(self, node: Node, levels: Levels) -> tuple[list[Said], dict[str, Any]]:
        """An action's messages, and its keys. A preset goes first, as it would undo the rest."""
        record = self._table.read(node, self._device, self._problems)
        if record is None or not record.clean:
            return [], {}
        words = {name: self.profile.words[name] for name in record.values if name in self.profile.words}
        options = {name: value for name, value in record.values.items() if name in self.profile.options}
        self._check(record, words, options)
        said = []
        for name, word in sorted(words.items(), key=lambda item: not item[1].resets):
            if word.resets:
                levels.forget(self._device)
            items = self._items(name, word, record, self._options | options)
            if isinstance(word.value, Decibels):
                items = self._in_db(name, word, word.value, items, levels)
            for _, where, values in items:
                try:
                    said += self._messages(name, word, values, record.get("fade", 0.0))
                except Mistake as mistake:
                    self._problems.add(where, str(mistake))
        return said, record.values

    def trigger(self, name: str) -> Message | None:
        """The one message of a word that takes no value."""
        word = self.profile.words.get(name)
        try:
            return self._fill(word.forms[0]) if word and isinstance(word.value, Trigger) else None
        except Mistake:
            return None

    def tempo(self) -> TempoOut | None:
        if self.profile.tempo is not None:
            return TempoOut("osc", self._fill(self.profile.tempo))
        return TempoOut("tap", self._fill(self.profile.tap)) if self.profile.tap else None

    def query(self) -> Query | None:
        record = self.profile.query
        if record is None:
            return None
        try:
            hello = self._fill(Form(*record["hello"])) if record.written("hello") else None
        except Unset:
            hello = None
        answer: str | bytes = record["answer"].text(self._options)
        if self.profile.protocol == "midi":
            answer = hex_bytes(record["answer"], self._options).removeprefix(b"\xf0")
        ask, watch = self._fill(Form(*record["ask"])), record.get("watch", True)
        return Query(ask, answer, record.get("refusal", ""), hello if isinstance(hello, Osc) else None, watch=watch)

    def _fill(self, form: Form) -> Message:
        return form.fill(self._options, self._channel)

    def _check(self, record: Record, words: dict[str, Word], options: dict[str, Any]) -> None:
        if not words and not options:
            self._problems.add(record.where(), f"This action says nothing. {suggest('', self.profile.words)}")
        for name in options:
            if not any(name in word.names for word in words.values()):
                users = [f'"{text}"' for text, word in self.profile.words.items() if name in word.names]
                fix = f"It goes with {' or '.join(users)}." if users else 'Put it in the device\'s "options".'
                self._problems.add(record.where(name), f'"{name}" does nothing here. {fix}')
        if record.written("fade") and words and not any(map(_glides, words.values())):
            self._problems.add(record.where("fade"), 'Nothing in this action can fade. Remove "fade".')

    def _items(self, name: str, word: Word, record: Record, options: dict[str, Plain]) -> list[_Item]:
        if word.each is None:
            return [(name, record.where(name), options | {"value": record[name]})]
        if not record[name]:
            self._problems.add(record.where(name), f'"{name}" is empty. Write a table, as in {{1: ...}}.')
        items: dict[Plain, _Item] = {}
        for text, (where, value) in record[name].items():
            try:
                if (n := self._which(name, word, text, where)) in items:
                    raise Mistake(f"{quoted(text)} and {quoted(items[n][0])} are the same one. Remove one.")
                items[n] = (text, where, options | {"value": value, "n": n})
            except Mistake as mistake:
                self._problems.add(where, str(mistake))
        return list(items.values())

    def _which(self, name: str, word: Word, text: str, where: Where) -> Plain:
        """One of a word's channels, by its number or by the user's name for it."""
        if word.each is None:
            raise Mistake(f'"{name}" has no other level beside it. Write it in dB, or as "up 2 dB".')
        if isinstance(word.each, Whole):
            key = text.casefold()
            key = key if key in self._names else key.removeprefix("the ")
            if key in self._names:
                text = str(self._names[key])
            elif not text.isdigit():
                fix = suggest(text, self._names) if self._names else 'Write its number, or list it in "names".'
                raise Mistake(f"{quoted(self._device)} has nothing called {quoted(text)}. {fix}")
        try:
            n: Plain = word.each.parse(Scalar(where.file, where.line or 1, text, True), name)
        except Mistake:
            raise Mistake(f'"{name}" has no {quoted(text)}. Write {word.each.wants}.') from None
        return n

    def _in_db(self, name: str, word: Word, span: Decibels, items: list[_Item], levels: Levels) -> list[_Item]:
        if not items:
            return []
        _, where, first = items[0]
        bank = (name, *(first.get(option) for option in sorted(word.names - {"value", "n"})))

        def find(text: str) -> Hashable:
            return bank, self._which(name, word, text, where)

        wanted = [Wanted((bank, values.get("n")), text, values["value"], at) for text, at, values in items]
        found = zip(items, levels.resolve(self._device, wanted, span, find, self._problems), strict=True)
        return [(text, at, values | {"value": db}) for (text, at, values), db in found if db is not None]

    def _messages(self, name: str, word: Word, values: dict[str, Any], fade_s: float) -> list[Said]:
        db, law = (values["value"], self.profile.law) if isinstance(word.value, Decibels) else (None, ())
        if db is not None:
            values = values | {"value": float(through(law, db))}
        said = []
        for index, form in enumerate([word.cases[values["value"]]] if word.cases else word.forms):
            message, kind = form.fill(values, self._channel), KINDS[form.kind]
            slot = kind.slot(message)
            if isinstance(message, Osc) and _glides(word):
                message = Fader(message.address, message.args, fade_s, db, law)
            if word.slot is not None:
                slot = f"word {word.slot.text(values)} {index}"
            elif (
                word.cases
                or form.kind == "sysex"
                or (form.kind == "send" and "n" in form.names - form.record["send"].names)
            ):
                slot = f"word {name} {values.get('n', '')} {index}"
            is_state = kind.is_state or _glides(word) if word.state is None else word.state
            said.append(Said(message, slot, is_state, word.resets and (form.kind == "program" or index == 0)))
        return said


def _glides(word: Word) -> bool:
    return isinstance(word.value, Number | Decibels) and all(form.ends_with_value for form in word.forms)
