"""A YAML text that can be changed. Each change is read back, and refused unless it says just what was meant."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from bridge.errors import UserError, Where
from bridge.setlist.editing.data import Data, Lines, Route, is_nothing, lookup, replaced, same
from bridge.setlist.editing.spans import Broken, Span, parse
from bridge.setlist.editing.splices import Splicer
from bridge.setlist.problems import refusal

MOST_SALVAGED = 20  # broken lines that are passed over, to show the rest
Cut = Callable[[Splicer, Span], str]


class YamlText:
    def __init__(self, text: str, file: Path) -> None:
        self.file = file
        self._open_ended = bool(text) and not text.endswith("\n")
        self._text = text if text.endswith("\n") else text + "\n"
        try:
            self._root, self.broken = parse(self._text), False
        except Broken:
            self._text, self.broken = _salvage(self._text), True
            self._root = parse(self._text)

    @property
    def text(self) -> str:
        return self._text.removesuffix("\n") if self._open_ended else self._text

    def get(self, route: Route = ()) -> Data:
        return lookup(self._root.data, route)

    def lines(self, route: Route) -> tuple[int, int]:
        """The first and last line of a value, counted from 1."""
        start, end = self._root.extent(route)
        first = self._text.count("\n", 0, start) + 1
        return first, first + self._text.count("\n", start, end)

    def set(self, route: Route, value: Data, before: Sequence[str] = ()) -> None:
        """Changes only what differs. A new key goes above the first of `before`, or else last."""
        old = self.get(route)
        if old is None:
            self._add(route, value, before)
        elif same(old, value):
            return
        elif isinstance(old, dict) and isinstance(value, dict) and old and value:
            for key, inner in value.items():
                self.set((*route, key), inner)
            for key in [key for key in old if key not in value]:
                self.remove((*route, key))
        elif isinstance(old, list) and isinstance(value, list) and old and value:
            for n, inner in enumerate(value):
                self.set((*route, n), inner)
            for n in reversed(range(len(value), len(old))):
                self.remove((*route, n))
        else:
            self._replace(route, value)

    def append(self, route: Route, value: Data, before: Sequence[str] = ()) -> None:
        old = self.get(route)
        if old is None or is_nothing(old):
            self.set(route, [value], before)
            return
        if not isinstance(old, list):
            self.wrap(route, None)
        items = self.get(route)
        self._change(route, [*items, value], lambda cut, span: cut.insert(span, len(items), None, value))

    def remove(self, route: Route) -> None:
        if self.get(route) is None:
            return
        *above, step = route
        rest = self.get(tuple(above)).copy()
        del rest[step]
        self._change(tuple(above), rest, lambda cut, span: cut.remove(span, _place(span, step)), step)

    def rename(self, route: Route, name: str) -> None:
        table, old = self.get(route[:-1]), route[-1]
        if name != old:
            if name in table:
                raise refusal(Where(self.file, self.lines(route)[0]), f'There is a "{name}" already. Use another name.')
            wanted = {name if key == old else key: value for key, value in table.items()}
            self._change(route[:-1], wanted, lambda cut, span: cut.rename(span.keys[_place(span, old)], name))

    def rename_all(self, routes: Sequence[Route], name: str | None) -> None:
        """None removes them; of one list, the last must come first. In one pass if it can, as there may be hundreds."""
        wanted, places = self._root.data, []
        for *above, step in routes:
            rest = lookup(wanted, tuple(above)).copy()
            value = rest.pop(step)
            wanted = replaced(wanted, tuple(above), rest if name is None else rest | {name: value})
            with suppress(LookupError):  # what an alias stands for changes with its anchor
                places.append((span := self._span(tuple(above)), _place(span, step)))

        def cut_all(cut: Splicer, _: Span) -> str:
            for span, n in sorted(places, key=lambda place: -place[0].values[place[1]].start):
                cut.text = cut.remove(span, n) if name is None else cut.rename(span.keys[n], name)
            return cut.text

        if self.broken or not self._attempt(cut_all, (), wanted):
            for route in routes:
                self.remove(route) if name is None else self.rename(route, name)

    def move(self, route: Route, source: int, target: int) -> None:
        items = self.get(route)
        order = list(range(len(items)))
        order.insert(target, order.pop(source))
        self._change(route, [items[n] for n in order], lambda cut, span: cut.reorder(span, order), source)

    def wrap(self, route: Route, key: str | None) -> None:
        """Puts a value under `key` in a new table, or into a new list."""
        old, step = self.get(route), route[-1]
        wanted = replaced(self.get(route[:-1]), (step,), [old] if key is None else {key: old})
        self._change(route[:-1], wanted, lambda cut, span: cut.wrap(span, _place(span, step), key), step)

    def _add(self, route: Route, value: Data, before: Sequence[str]) -> None:
        above, step = route[:-1], route[-1]
        table = self.get(above)
        if isinstance(step, int):
            self.append(above, value)
        elif table is None or is_nothing(table):
            self.set(above, Lines({step: value}))
        elif not isinstance(table, dict):
            raise self._refusal(above)
        else:

            def insert(cut: Splicer, span: Span) -> str:
                n = next((n for n, key in enumerate(span.keys) if key.data in before), len(span.keys))
                return cut.insert(span, n, step, value)

            self._change(above, table | {step: value}, insert)

    def _replace(self, route: Route, value: Data) -> None:
        if not route:
            self._change((), value, lambda cut, span: Splicer(cut.text[: span.start]).start(value))
            return
        step = route[-1]

        def replace(cut: Splicer, span: Span) -> str:
            n = span.place(step)  # None: it is merged in, and a key of its own overrides that
            return cut.insert(span, len(span.keys), str(step), value) if n is None else cut.replace(span, n, value)

        self._change(route[:-1], replaced(self.get(route[:-1]), (step,), value), replace, step)

    def _change(self, route: Route, value: Data, cut: Cut, entry: str | int | None = None) -> None:
        """`cut` makes the list or table at `route` say `value`; `entry` is the part of it that goes or moves."""
        if self.broken:
            raise refusal(Where(self.file), "This file has a line that is not YAML. Mend that in a text editor first.")
        wanted, kept = replaced(self._root.data, route, value), (self._text, self._root)
        with suppress(Broken, LookupError):
            self._own(route)
            if self._attempt(cut, route, wanted):
                return
            self._unshare(route, entry)
            if self._attempt(cut, route, wanted):
                return
            # What comes from a << can only go if the table is written out.
            merges = any(key.data == "<<" for key in self._span(route).keys)
            if merges and route and self._attempt(_writing(route[-1], value), route[:-1], wanted):
                return
        self._text, self._root = kept
        raise self._refusal(route)

    def _attempt(self, cut: Cut, route: Route, wanted: Data) -> bool:
        with suppress(Broken, LookupError):
            text = cut(Splicer(self._text), self._span(route))
            if same((root := parse(text)).data, wanted):
                self._text, self._root = text, root
                return True
        return False

    def _span(self, route: Route) -> Span:
        span = self._root
        for step in route:
            span = span.values[_place(span, step)]
        return span

    def _own(self, route: Route) -> None:
        """Writes out what the route reaches through an alias or a merge, so that it can change alone."""
        for depth, step in enumerate(route):
            span = self._span(route[:depth])
            n = span.place(step)
            if n is None:
                self._take(Splicer(self._text).insert(span, len(span.keys), str(step), span.data[step]))
            elif span.values[n].target:
                self._take(Splicer(self._text).replace(span, n, span.values[n].data))

    def _unshare(self, route: Route, entry: str | int | None) -> None:
        """Writes out the aliases that would change along with this place, or lose their anchor."""
        while True:
            line = [self._span(route[:depth]) for depth in range(len(route) + 1)]
            n = None if entry is None else line[-1].place(entry)
            inside = set() if n is None else set(line[-1].values[n].walk())
            shared = (
                (span, place)
                for span in self._root.walk()
                for place, alias in enumerate(span.values)
                if alias.target and (alias.target in line or (alias in inside) != (alias.target in inside))
            )
            if (found := next(shared, None)) is None:
                return
            self._take(Splicer(self._text).replace(*found, found[0].values[found[1]].data))

    def _take(self, text: str) -> None:
        self._text, self._root = text, parse(text)

    def _refusal(self, route: Route) -> UserError:
        text = "This part is written in a way that cannot be changed safely from here. Change it in a text editor."
        return refusal(Where(self.file, self.lines(route)[0]), text)


def _writing(step: str | int, value: Data) -> Cut:
    return lambda cut, span: cut.replace(span, _place(span, step), value)


def _place(span: Span, step: str | int) -> int:
    if (n := span.place(step)) is None:
        raise LookupError(step)
    return n


def _salvage(text: str) -> str:
    """The text with its broken lines blank."""
    lines = text.split("\n")
    for _ in range(MOST_SALVAGED):
        try:
            parse(text := "\n".join(lines))
        except Broken as broken:
            # An open bracket or quote is noticed only on a later line.
            opened = [n for n in broken.lines[1:] if _is_open(lines[n])]
            suspects = [n for n in (*opened, *broken.lines) if n < len(lines) and lines[n]]
            if not suspects:
                break
            lines[suspects[0]] = ""
        else:
            return text
    return "\n"


def _is_open(line: str) -> bool:
    return line.count("{") > line.count("}") or line.count("[") > line.count("]") or line.count('"') % 2 == 1
