"""A profile file, checked and made into data."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from bridge.errors import Where
from bridge.setlist.actions import Law
from bridge.setlist.levels import Decibels
from bridge.setlist.messages import KINDS
from bridge.setlist.problems import Problems, quoted, suggest
from bridge.setlist.profiles.forms import Form
from bridge.setlist.profiles.kinds import Lookup, Trigger, field_of
from bridge.setlist.profiles.template import Plain, Template
from bridge.setlist.schema import TIMING
from bridge.setlist.shapes import Record
from bridge.setlist.times import seconds
from bridge.setlist.values import Field, Value

_RESERVED = {*KINDS, *TIMING.keys, "fade", "value", "n"}


@dataclass(frozen=True)
class Option:
    field: Value
    default: Plain | None
    doc: str


@dataclass(frozen=True)
class Word:
    doc: str
    value: Field
    each: Value | None
    forms: tuple[Form, ...]
    cases: dict[str, Form]
    state: bool | None  # None: as for a raw message of that kind
    slot: Template | None
    resets: bool
    names: frozenset[str]  # that its templates use


@dataclass(frozen=True)
class Profile:
    title: str = ""
    protocol: str = ""
    source: str = ""
    setup: str = ""
    unconfirmed: tuple[str, ...] = ()
    ports: dict[str, int] = field(default_factory=dict)
    law: Law = ()
    options: dict[str, Option] = field(default_factory=dict)
    words: dict[str, Word] = field(default_factory=dict)
    tap: Form | None = None
    tempo: Form | None = None
    query: Record | None = None

    @property
    def reply_port(self) -> Any:
        return self.query.get("reply_port") if self.query else None


def build_profile(record: Record, base: Profile, problems: Problems) -> Profile:
    """`record` must be clean. Its words and options replace those of `base` by name."""
    given = {key: record[key] for key in ("title", "protocol", "source", "setup", "query") if record.written(key)}
    profile = replace(base, **given, unconfirmed=tuple(record.get("unconfirmed", base.unconfirmed)))
    for key in ("title", "protocol"):
        if not getattr(profile, key):
            problems.add(record.where(), f'A profile needs "{key}", unless it "extends" another. Add it.')
            return profile
    if base.protocol not in ("", profile.protocol):
        problems.add(record.where("protocol"), 'A profile speaks what the one that it extends does. Remove "protocol".')
    options = dict(base.options)
    for name, (where, written) in record.get("options", {}).items():
        _check_name(name, where, record.get("words", {}) | base.words, problems)
        if kind := field_of(written, problems):
            default = written[1].get("default")
            options[name] = Option(kind, default and kind.read(default, name, problems), written[1].get("doc", ""))
    profile = replace(profile, options=options)
    words = dict(base.words)
    for name, (where, written) in record.get("words", {}).items():
        _check_name(name, where, base.options, problems)
        words[name] = _word(written, profile, problems)
    tap, tempo = (
        _form(record[k], profile, (), problems) if record.get(k) else getattr(base, k) for k in ("tap", "tempo")
    )
    if tempo is not None and tempo.kind != "send":
        problems.add(record.where("tempo"), '"tempo" is an OSC message. For MIDI, write "tap".')
    if query := record.get("query"):
        for key in {"ask", "hello"} & query.values.keys():
            _form(query[key], profile, (), problems)
        _check_names(query["answer"].names, query.where("answer"), profile, (), problems)
    ports = record["ports"].values if record.get("ports") else base.ports
    law = _law(record, problems) if record.written("law") else base.law
    return replace(profile, words=words, tap=tap, tempo=tempo, ports=ports, law=law)


def _check_name(name: str, where: Where, others: dict[str, Any], problems: Problems) -> None:
    if not re.fullmatch("[a-z][a-z0-9_]*", name):
        problems.add(where, f"{quoted(name)} cannot be a name in a profile. Use small letters, digits and _.")
    elif name in _RESERVED or name in others:
        problems.add(where, f"{quoted(name)} already means something else in an action. Choose another name.")


def _word(record: Record, profile: Profile, problems: Problems) -> Word:
    if bool(record.get("cases")) == record.written("message") or (record.written("cases") and record.written("value")):
        problems.add(record.where(), 'A word needs either "message", or "cases" with no "value". Write one of them.')
    own = ("value",) * record.written("value") + ("n",) * record.written("each")
    forms = tuple(_form(written, profile, own, problems) for written in record.get("message", []))
    cases = {name.lower(): _form(form, profile, own, problems) for name, (_, form) in record.get("cases", {}).items()}
    value, each = (field_of(record[key], problems) if record.written(key) else None for key in ("value", "each"))
    if isinstance(value, Decibels) and not all(form.ends_with_value for form in forms):
        problems.add(record.where("message"), 'A level in dB is the last argument of an OSC message. Write "{value}".')
    slot = record.get("slot")
    if slot is not None:
        _check_names(slot.names, record.where("slot"), profile, own, problems)
    every = [*forms, *cases.values()]
    return Word(
        doc=record.get("doc", ""),
        value=Lookup({name: name for name in cases}) if cases else value or Trigger(),
        each=each,
        forms=forms,
        cases=cases,
        # A word with no value is a button, whatever it sends.
        state=record.get("state", None if cases or record.written("value") else False),
        slot=slot,
        resets=record.get("resets", any(form.kind == "program" for form in every)),
        names=frozenset(slot.names if slot else ()).union(*(form.names for form in every)),
    )


def _form(written: tuple[str, Record], profile: Profile, own: tuple[str, ...], problems: Problems) -> Form:
    form = Form(*written)
    if (form.kind == "send") != (profile.protocol == "osc"):
        problems.add(form.record.where(), f'"{form.kind}" is not {profile.protocol.upper()}. Use another message.')
    _check_names(form.names, form.record.where(), profile, own, problems)
    return form


def _check_names(
    names: frozenset[str], where: Where, profile: Profile, own: tuple[str, ...], problems: Problems
) -> None:
    known = [*own, *profile.options]
    for name in sorted(names.difference(known)):
        fixes = {"value": 'Give the word a "value".', "n": 'Give the word an "each".'}
        fix = fixes.get(name) or (suggest(name, known) if known else 'Add it under "options".')
        problems.add(where, f"There is nothing called {quoted(name)} to put in this message. {fix}")


def _law(record: Record, problems: Problems) -> Law:
    points = [(seconds(db), value) for db, (_, value) in record["law"].items()]
    law = tuple(sorted((db, value) for db, value in points if db is not None))
    if len(law) != len(points) or len(law) == 1 or any(a[0] == b[0] for a, b in pairwise(law)):
        problems.add(record.where("law"), 'A "law" takes two or more different levels in dB, as in {-90: 0, 10: 1}.')
    return law
