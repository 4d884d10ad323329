"""The cuts themselves. Each gives a new text, which the caller must verify."""

from __future__ import annotations

import re

from bridge.setlist.editing import spelling
from bridge.setlist.editing.data import Data
from bridge.setlist.editing.spans import Span

USUAL_STEP = 2  # spaces of indentation
_GAP = re.compile(r"(?:\s|#.*)*")
_ANCHOR = re.compile(r"(?:[&!][^\s,\[\]{}]*(?:\s|#.*)*)*")
_FIRST_INDENT = re.compile(r"^[^\s#-].*:[ \t]*(?:#.*)?\n(?:[ \t]*(?:#.*)?\n)*( +)[^\s#]", re.MULTILINE)


class Splicer:
    """The text must end with a line end."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._step = len(found[1]) if (found := _FIRST_INDENT.search(text)) else USUAL_STEP

    def start(self, data: Data) -> str:
        """For a file with nothing but comments."""
        return self.text.lstrip("\n") + spelling.block(data, 0, self._step) + "\n"

    def rename(self, key: Span, name: str) -> str:
        return self._cut(key.start, key.end, spelling.key(name, key.quote))

    def replace(self, parent: Span, n: int, data: Data) -> str:
        old = parent.values[n]
        if old.kind == "text" and old.data and isinstance(data, str) and data:
            return self._cut(self._body(old), old.end, spelling.scalar(data, old.quote))
        if parent.flow:
            if parent.keys:
                return self._cut(parent.keys[n].end, max(old.end, parent.keys[n].end), ": " + spelling.inline(data))
            return self._cut(old.start, old.end, spelling.inline(data))
        head = self._head(parent, n)
        column = self._column(head)
        if not parent.keys:
            return self._cut(head, old.end, spelling.item(data, column, self._step))
        colon = self._colon(parent, n)
        if not spelling.wants_lines(data):
            return self._cut(colon, old.end, " " + spelling.inline(data))
        end = self._after(old.end, column)
        lines = " " * (column + self._step) + spelling.block(data, column + self._step, self._step) + "\n"
        return self.text[:colon] + self.text[old.end : end] + lines + self.text[end:]

    def insert(self, parent: Span, n: int, name: str | None, data: Data) -> str:
        """Before entry `n`, or after the last."""
        count = len(parent.values)
        if parent.flow:
            entry = spelling.inline(data) if name is None else spelling.inline({name: data})[1:-1]
            if not count:
                return self._cut(parent.end - 1, parent.end - 1, entry)
            at = self._head(parent, n) if n < count else parent.values[-1].end
            text = self._cut(at, at, f"{entry}, " if n < count else f", {entry}")
            if parent.keys and parent.keys[0].start == parent.start:  # as in [page: 1]
                end = parent.end + len(text) - len(self.text)
                return f"{text[: parent.start]}{{{text[parent.start : end]}}}{text[end:]}"
            return text
        first = self._head(parent, 0)
        column = self._column(first)
        entry = (
            spelling.item(data, column, self._step) if name is None else spelling.pair(name, data, column, self._step)
        )
        if n == 0 and not self._starts_line(first):
            return self._cut(first, first, f"{entry}\n{' ' * column}")
        at = self._after(parent.values[n - 1].end, column) if n else self._chunk(parent, 0)[0]
        airy = n > 0 and count > 1 and not parent.keys and self.text.endswith("\n\n", 0, self._chunk(parent, 1)[0])
        return self._cut(at, at, "\n" * airy + " " * column + entry + "\n")

    def remove(self, parent: Span, n: int) -> str:
        head, end = self._head(parent, n), parent.values[n].end
        if parent.flow:
            return self._remove_inline(parent, n, head, end)
        if len(parent.values) == 1 and (not self._starts_line(head) or head == 0):
            return self._cut(head, end, "{}" if parent.keys else "[]")
        if self._starts_line(head):
            start, end = head - self._column(head), self._line_end(end)
            doubled = self.text.endswith("\n\n", 0, start) and self.text[end : end + 1] in ("\n", "")
            return self._cut(start - doubled, end, "")
        following = self._head(parent, n + 1)  # it shares its line with a hyphen
        between = self.text[self._line_end(end) : following]
        return self._cut(head, following, "\n" + between if between.strip() else "")

    def reorder(self, parent: Span, order: list[int]) -> str:
        """An item takes along the comments right above it. Blank lines stay."""
        chunks = [
            (item.start, item.end) if parent.flow else self._chunk(parent, n) for n, item in enumerate(parent.values)
        ]
        text = self.text
        for (start, end), source in reversed(list(zip(chunks, order, strict=True))):
            text = text[:start] + self.text[slice(*chunks[source])] + text[end:]
        return text

    def wrap(self, parent: Span, n: int, name: str | None) -> str:
        """Makes a value the only one of a new table, or of a new list."""
        old = parent.values[n]
        if parent.flow or not parent.keys:
            written = self.text[old.start : old.end]
            if old.is_block or (old.keys and old.keys[0].start == old.start):
                written = spelling.inline(old.data)
            return self._cut(old.start, old.end, f"[{written}]" if name is None else f"{{{name}: {written}}}")
        colon = self._colon(parent, n)
        column, step = self._column(self._head(parent, n)) + self._step, self._step
        if name is None:
            step = 2
            column = self._column(self._head(old, 0)) if old.is_block else column
        tail = re.sub(r"\n(?=.)", "\n" + " " * step, self.text[colon : old.end])
        if name is None and not tail.lstrip().startswith("#"):
            tail = " " + tail.lstrip()
        return self._cut(colon, old.end, f"\n{' ' * column}{'-' if name is None else name + ':'}{tail}")

    def _remove_inline(self, parent: Span, n: int, head: int, end: int) -> str:
        if parent.keys and parent.keys[0].start == parent.start:
            return self._cut(head, end, "{}")
        comma = self._skip(end)
        if self.text[comma] == ",":
            rest = self.text[comma + 1 :]
            rest = rest if rest.lstrip(" ").startswith("#") else rest.lstrip(" ")
            if self._starts_line(head) and rest.startswith("\n"):
                head -= self._column(head) + 1
            return self.text[:head] + self.text[end:comma].rstrip(" ") + rest
        if n and not self.text[parent.values[n - 1].end : head].strip(", \n"):
            head = parent.values[n - 1].end
        return self._cut(head, end, "")

    def _head(self, parent: Span, n: int) -> int:
        """Where an entry starts: at its key or its hyphen."""
        if parent.keys or parent.flow:
            return (parent.keys or parent.values)[n].start
        return self._skip(parent.values[n - 1].end) if n else self._body(parent)

    def _chunk(self, parent: Span, n: int) -> tuple[int, int]:
        head = self._head(parent, n)
        column = self._column(head)
        start = head - column
        while start and self.text.startswith(" " * column + "#", above := start - 1 - self._column(start - 1)):
            start = above
        return start, self._after(parent.values[n].end, column)

    def _after(self, at: int, column: int) -> int:
        """The next line, past the comments that are indented under an entry."""
        deeper = re.compile(rf"(?: {{{column + 1},}}#.*\n)*").match(self.text, self._line_end(at))
        assert deeper is not None
        return deeper.end()

    def _body(self, span: Span) -> int:
        found = _ANCHOR.match(self.text, span.start)
        return found.end() if found else span.start

    def _colon(self, parent: Span, n: int) -> int:
        return self._skip(parent.keys[n].end) + 1

    def _skip(self, at: int) -> int:
        found = _GAP.match(self.text, at)
        return found.end() if found else at

    def _column(self, at: int) -> int:
        return at - self.text.rfind("\n", 0, at) - 1

    def _starts_line(self, at: int) -> bool:
        return not self.text[at - self._column(at) : at].strip()

    def _line_end(self, at: int) -> int:
        return self.text.index("\n", at) + 1

    def _cut(self, start: int, end: int, new: str) -> str:
        return self.text[:start] + new + self.text[end:]
