"""Where each value lies in a YAML text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import yaml

from bridge.setlist.document import PARSER
from bridge.setlist.editing.data import Bare, Data, Route, Text
from bridge.setlist.limits import MAX_DEPTH, MAX_VALUES

MERGE = "<<"
_WIDE_SPACING = re.compile("(?:^|(?<=[-:,]))[ \xa0\u2007\u202f\u3000]+", re.MULTILINE)  # the loader takes these too


class Broken(Exception):
    """The text is not YAML that the loader would read."""

    def __init__(self, *lines: int) -> None:
        self.lines = lines  # the suspects, counted from 0


@dataclass(eq=False)
class Span:
    kind: Literal["text", "list", "table", "alias"]
    start: int  # with its anchor
    end: int
    data: Data = None
    flow: bool = False  # a list or table in brackets, or inside some
    quote: str = ""
    keys: list[Span] = field(default_factory=list)
    values: list[Span] = field(default_factory=list)
    target: Span | None = None  # of an alias
    size: int = 1  # values, with aliases written out

    @property
    def is_block(self) -> bool:
        return self.kind in ("list", "table") and not self.flow

    def place(self, step: str | int) -> int | None:
        """Of a key or item that is written here, and not merged in."""
        if self.kind == "list":
            return step if isinstance(step, int) and 0 <= step < len(self.values) else None
        return next((n for n, key in enumerate(self.keys) if key.data == step), None)

    def walk(self) -> Iterator[Span]:
        yield self
        for child in (*self.keys, *self.values):
            yield from child.walk()

    def extent(self, route: Route) -> tuple[int, int]:
        """The text that holds a value and its key, through aliases; or else the nearest that holds those."""
        span, start = self, self.start
        for step in route:
            span = span.target or span
            if (n := span.place(step)) is None:
                break
            span, start = span.values[n], (span.keys or span.values)[n].start
        return start, span.end


def parse(text: str) -> Span:
    spaced = text if text.isascii() else _WIDE_SPACING.sub(lambda found: " " * len(found[0]), text)
    try:
        return _build(yaml.parse(spaced, PARSER), text)
    except yaml.MarkedYAMLError as error:
        raise Broken(*(mark.line for mark in (error.problem_mark, error.context_mark) if mark)) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise Broken from None


def _build(events: Iterator[Any], text: str) -> Span:
    stack = [Span("list", 0, 0)]
    anchors: dict[str, Span] = {}
    names: list[str | None] = []
    for event in events:
        start, end, line = event.start_mark.index, event.end_mark.index, event.start_mark.line
        if isinstance(event, yaml.CollectionStartEvent):
            kind: Any = "list" if isinstance(event, yaml.SequenceStartEvent) else "table"
            stack.append(Span(kind, start, end, flow=bool(event.flow_style)))
            names.append(event.anchor)
            if len(names) > MAX_DEPTH:
                raise Broken(line)
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            span, name = _close(stack.pop(), start, end), names.pop()
        elif isinstance(event, yaml.ScalarEvent):
            data = Text(event.value) if event.style or event.tag else Bare(event.value)
            span = Span("text", start, start + len(text[start:end].rstrip()), data, quote=event.style or "")
            name = event.anchor
        elif isinstance(event, yaml.AliasEvent):
            if (target := anchors.get(event.anchor or "")) is None:
                raise Broken(line)
            span, name = Span("alias", start, end, target.data, target=target, size=target.size), None
        else:
            continue
        if span.size > MAX_VALUES:
            raise Broken(line)
        if name:
            anchors[name] = span
        stack[-1].values.append(span)
    filled = [span for span in stack[0].values if span.data != ""]
    if len(filled) > 1:
        raise Broken
    return filled[0] if filled else Span("text", len(text), len(text), Bare(""))


def _close(span: Span, start: int, end: int) -> Span:
    span.size += sum(child.size for child in span.values)
    # The parser ends a table without brackets at whatever comes next, past any comments.
    span.end = end if span.flow and end > start else span.values[-1].end
    if span.kind == "list":
        span.data = [item.data for item in span.values]
        return span
    span.keys, span.values, span.data = span.values[::2], span.values[1::2], {}
    merged = []
    for key, value in zip(span.keys, span.values, strict=True):
        if isinstance(key.data, Bare) and key.data == MERGE:
            merged += value.data if isinstance(value.data, list) else [value.data]
        elif isinstance(key.data, str):
            span.data.setdefault(str(key.data), value.data)
    for other in merged:
        if isinstance(other, dict):
            span.data |= {key: value for key, value in other.items() if key not in span.data}
    return span
