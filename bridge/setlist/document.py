"""A YAML file to nodes.

It is built from the parser's events, in a loop. PyYAML's own builder guesses types, drops repeated keys, and in its
C form overflows the stack on deep nesting.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from bridge.errors import Problem, Where
from bridge.setlist.files import RECORDINGS, check_size, decode, read_bytes
from bridge.setlist.limits import MAX_ALL_YAML_BYTES, MAX_DEPTH, MAX_VALUES, MAX_YAML_BYTES, MEGABYTE
from bridge.setlist.nodes import Mapping, Node, Scalar, Sequence
from bridge.setlist.problems import Problems, TooMany, quoted, refusal
from bridge.setlist.yaml_errors import CURLY_QUOTE, NOT_YAML, TOO_DEEP, explain, explain_character

PARSER: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
CHARS_PER_VALUE = 64  # long text counts as several values, or aliases could multiply it without limit
_WIDE_SPACE = "[\xa0\u2007\u202f\u3000]"  # from web pages and word processors
_SPACING = re.compile(f"(?:^|(?<=[-:,]))(?: |{_WIDE_SPACE})+", re.MULTILINE)
_CURLY = re.compile("[“”„]|[‘’].*[‘’]$")  # noqa: RUF001 - an apostrophe alone may start a title
_COMMENT = re.compile(r" +(#\w+)")


def read_document(path: Path, problems: Problems) -> Node:
    """Raises UserError where the file cannot be read on; lesser mistakes go to `problems`."""
    problems.files[path] = None
    data = read_bytes(path, MAX_YAML_BYTES)
    if data.startswith(RECORDINGS) and b"\0" in data:
        raise refusal(Where(path, 1), "This is a recording, where a YAML file such as show.yaml belongs.")
    check_size(data, MAX_YAML_BYTES, path, "a setlist or rig")
    problems.yaml_bytes += len(data)
    if problems.yaml_bytes > MAX_ALL_YAML_BYTES:
        text = f"With this file, the setlist's YAML is over {MAX_ALL_YAML_BYTES // MEGABYTE} MB. Split the setlist."
        raise TooMany(Problem(text, Where(path)))
    text = decode(data, path)
    if stray := NOT_YAML.search(text):
        line, message = explain_character(text, stray.start())
        raise refusal(Where(path, line), message)
    if not text.isascii() and re.search(_WIDE_SPACE, text):
        text = _SPACING.sub(lambda spaces: " " * len(spaces[0]), text)
    parser = PARSER(text)
    try:
        return _Builder(path, text, problems).build(parser)
    except yaml.MarkedYAMLError as error:
        line, message = explain(error, text.split("\n"))
        raise refusal(Where(path, line), message) from None
    except (ValueError, OverflowError):  # the parser's own, from an escape that names no character
        raise refusal(Where(path), "A backslash or % code in this file names no character. Remove it.") from None
    finally:
        parser.dispose()


@dataclass(slots=True)
class _Open:
    """A list or table whose end is still to come."""

    items: list[Node]
    line: int
    anchor: str | None
    values_before: int


class _Builder:
    def __init__(self, path: Path, text: str, problems: Problems) -> None:
        self._path, self._text, self._problems = path, text, problems
        self._anchors: dict[str, tuple[Node, int]] = {}  # with the number of values inside

    def build(self, parser: Any) -> Node:
        stack = [_Open([], 1, None, 0)]
        values = 0
        for event in iter(parser.get_event, None):
            kind = type(event)
            node: Node
            if kind is yaml.ScalarEvent:
                node, anchor, before = self._scalar(event), event.anchor, values
                values += 1 + len(event.value) // CHARS_PER_VALUE
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                stack.append(_Open([], event.start_mark.line + 1, event.anchor, values))
                values += 1
                if event.tag is not None:
                    self._refuse_tag(event)
                if len(stack) > MAX_DEPTH + 1:
                    raise refusal(self._where(event), TOO_DEEP)
                continue
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                done = stack.pop()
                node = (
                    self._mapping(done) if kind is yaml.MappingEndEvent else Sequence(self._path, done.line, done.items)
                )
                anchor, before = done.anchor, done.values_before
            elif kind is yaml.AliasEvent:
                (node, inside), anchor = self._alias(event), None
                values += inside
            else:
                continue
            if values > MAX_VALUES:
                text = f"The file has over {MAX_VALUES:,} values, counting what its aliases stand for. Split it up."
                raise refusal(self._where(event), text)
            if anchor is not None:
                self._anchors[anchor] = (node, values - before)
            stack[-1].items.append(node)
        return self._only(stack[0].items)

    def _only(self, documents: list[Node]) -> Node:
        filled = [node for node in documents if not isinstance(node, Scalar) or node.text]
        if len(filled) > 1:
            raise refusal(filled[1].where, 'A second document starts here. Remove the "---" above, or split the file.')
        return filled[0] if filled else Scalar(self._path, 1, "", True)

    def _scalar(self, event: Any) -> Scalar:
        text = event.value
        node = Scalar(self._path, event.start_mark.line + 1, text, not event.style)
        if event.tag is not None:
            self._refuse_tag(event)
            node.plain = False
        if node.plain:
            if comment := _COMMENT.match(self._text, event.end_mark.index):
                node.comment = comment[1]
            if not text.isascii() and _CURLY.match(text):
                self._problems.add(node.where, CURLY_QUOTE.format(found=text[0], column=event.start_mark.column + 1))
                node.text, node.plain = text[1:].rstrip('“”‘’"'), False  # noqa: RUF001
        elif not text.isascii():
            text.encode()  # the pure Python parser lets half a character through
        return node

    def _refuse_tag(self, event: Any) -> None:
        if event.tag != "tag:yaml.org,2002:str":
            text = 'A "!" starts a YAML tag, and setlists have none. Remove it, or put the text in quotes.'
            self._problems.add(self._where(event), text)

    def _alias(self, event: Any) -> tuple[Node, int]:
        if event.anchor not in self._anchors:
            text = (
                f"{quoted('*' + event.anchor)} names no finished &anchor above. Define it, or put the text in quotes."
            )
            raise refusal(self._where(event), text)
        return self._anchors[event.anchor]

    def _mapping(self, done: _Open) -> Mapping:
        pairs: dict[str, tuple[Scalar, Node]] = {}
        merged: list[Node] = []
        items = iter(done.items)
        for key in items:
            value = next(items)
            if not isinstance(key, Scalar):
                self._problems.add(key.where, "A list or table stands where a name should. Put the name in quotes.")
            elif key.text in pairs:
                lines = f"on lines {pairs[key.text][0].line} and {key.line}"
                self._problems.add(key.where, f"{quoted(key.text)} is written twice, {lines}. Remove or rename one.")
            elif key.text == "<<" and key.plain:
                merged += value.items if isinstance(value, Sequence) else [value]
            else:
                pairs[key.text] = (key, value)
        for other in merged:
            if isinstance(other, Mapping):
                pairs.update({text: pair for text, pair in other.pairs.items() if text not in pairs})
            else:
                self._problems.add(other.where, '"<<" copies the keys of a table. Give it one, as in <<: *name.')
        return Mapping(self._path, done.line, pairs)

    def _where(self, event: Any) -> Where:
        return Where(self._path, event.start_mark.line + 1)
