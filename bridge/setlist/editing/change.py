"""One change in the making: the files as they were read, and what is to become of them."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from bridge.errors import UserError
from bridge.setlist.editing.data import Data, Route, as_list, as_table, as_text
from bridge.setlist.editing.encoding import encode_like, plain_text
from bridge.setlist.editing.folder import ShowFolder
from bridge.setlist.editing.history import Contents, Step, contents
from bridge.setlist.editing.yaml_text import YamlText
from bridge.setlist.files import check_size, find_file, tidy_name
from bridge.setlist.limits import MAX_YAML_BYTES
from bridge.setlist.problems import Mistake

_NEW_SETLIST = "# Made in stagebridge's rehearsal room. Edit it there or here: your comments are kept.\nversion: 1\n"


@dataclass(frozen=True)
class Spot:
    """A place in a YAML file, which may hold nothing yet."""

    text: YamlText
    route: Route = ()

    def __truediv__(self, step: str | int) -> Spot:
        return Spot(self.text, (*self.route, step))

    @property
    def data(self) -> Data:
        return self.text.get(self.route)

    def items(self) -> list[Spot]:
        """One item alone counts as a list of one."""
        return [self / n if isinstance(self.data, list) else self for n in range(len(as_list(self.data)))]

    def named(self) -> dict[str, Spot]:
        """By the names as the loader tidies them."""
        return {tidy_name(key): self / key for key in as_table(self.data)}

    def set(self, value: Data, *before: str) -> None:
        self.text.set(self.route, value, before)

    def update(self, value: dict[str, Data], keys: Iterable[str], *before: str) -> None:
        """Of this table's `keys`, those that `value` lacks are removed."""
        for key in keys:
            (self / key).set(value[key], *before) if key in value else (self / key).remove()

    def remove(self) -> None:
        self.text.remove(self.route)


class Change:
    def __init__(self, folder: ShowFolder) -> None:
        self.folder = folder
        self.read: dict[Path, Contents] = {}
        self._yaml: dict[Path, tuple[str, YamlText]] = {}
        self._written: dict[Path, str] = {}

    @property
    def revision(self) -> str:
        """Differs whenever a file that has been read does."""
        return hashlib.sha256(repr(sorted(self.read.items())).encode()).hexdigest()[:16]

    def find(self, named: Spot, kinds: tuple[str, ...]) -> Path:
        """The file that a value names. Raises UserError if it is missing, or not the show's own."""
        try:
            return self.folder.own(find_file(named.text.file.parent, as_text(named.data), "file"), kinds)
        except (Mistake, ValueError) as mistake:
            raise UserError(str(mistake)) from None

    def note(self, path: Path) -> Contents:
        if path not in self.read:
            self.read[path] = contents(path)
        return self.read[path]

    def text(self, path: Path) -> str:
        data = self.note(path) or b""
        check_size(data, MAX_YAML_BYTES, path, "a setlist or label file")
        return plain_text(data, path)

    def yaml(self, path: Path) -> Spot:
        if path not in self._yaml:
            text = _NEW_SETLIST if self.note(path) is None else self.text(path)
            document = YamlText(text, path)
            self._yaml[path] = document.text, document
        return Spot(self._yaml[path][1])

    def write(self, path: Path, text: str) -> None:
        self.note(path)
        self._written[path] = text

    def step(self, what: str) -> Step:
        """Label files come first, so that a setlist never names one that is not there yet."""
        texts = self._written | {path: now.text for path, (was, now) in self._yaml.items() if now.text != was}
        files = {path: encode_like(self.read[path] or b"", text, path) for path, text in texts.items()}
        return Step(what, {path: (self.read[path], data) for path, data in files.items() if data != self.read[path]})
