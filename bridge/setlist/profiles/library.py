"""Finding profiles: those that come with stagebridge, and the user's own files."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from bridge.setlist.includes import find_included, read_included
from bridge.setlist.limits import MAX_GROUP_DEPTH
from bridge.setlist.nodes import Mapping, Node, Scalar
from bridge.setlist.problems import Problems, nearest, quoted
from bridge.setlist.profiles.profile import Profile, build_profile
from bridge.setlist.profiles.schema import PROFILE

SHIPPED = Path(__file__).parent / "models"


@dataclass(frozen=True)
class Summary:
    model: str  # what a device's `model` key takes
    title: str
    protocol: str  # "midi" or "osc"
    words: tuple[str, ...]


def list_profiles() -> list[Summary]:
    return [Summary(model, p.title, p.protocol, tuple(p.words)) for model, p in shipped_profiles().items()]


def shipped_profiles() -> dict[str, Profile]:
    problems = Problems()
    library = Library(problems)
    profiles = {model: library.read(path) for model, path in _shipped().items()}
    problems.raise_if_any()
    return {model: profile for model, profile in profiles.items() if profile}


def _shipped() -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in SHIPPED.glob("*.yaml")))


class Library:
    """Reads each profile once. None stands for one with a mistake, which is told already."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._read: dict[str, Profile | None] = {}
        self._reading: list[str] = []

    def find(self, named: Node) -> Profile | None:
        assert isinstance(named, Scalar)
        if named.text.lower().endswith((".yaml", ".yml")) or re.search(r"[/\\]", named.text):
            path = find_included(named, "model", "profile", self._problems)
        else:
            path = self._by_name(named)
        if path is not None and (os.path.realpath(path) in self._reading or len(self._reading) >= MAX_GROUP_DEPTH):
            text = f"This profile extends itself, or a chain of over {MAX_GROUP_DEPTH}. Extend another one."
            self._problems.add(named.where, text)
            return None
        return self.read(path) if path else None

    def read(self, path: Path) -> Profile | None:
        real = os.path.realpath(path)
        if real not in self._read:
            self._reading.append(real)
            before = self._problems.count
            profile = self._build(path)
            self._read[real] = profile if self._problems.count == before else None
            self._reading.pop()
        return self._read[real]

    def _by_name(self, named: Scalar) -> Path | None:
        models = _shipped()
        for model, path in models.items():
            if _squeezed(model) == _squeezed(named.text):
                return path
        near = nearest(named.text, models)
        fix = f'Did you mean "{near}"?' if near else f"Name a .yaml file of your own, or one of: {', '.join(models)}."
        self._problems.add(named.where, f"There is no profile {quoted(named.text)}. {fix}")
        return None

    def _build(self, path: Path) -> Profile | None:
        root = read_included(path, "a profile", PROFILE.example, _is_profile, self._problems)
        record = PROFILE.read(root, "profile", self._problems) if root else None
        if record is None or not record.clean:
            return None
        base = self.find(record.node.pairs["extends"][1]) if record.written("extends") else Profile()
        return build_profile(record, base, self._problems) if base else None


def _squeezed(name: str) -> str:
    return re.sub("[ _-]", "", name.lower())


def _is_profile(root: Mapping) -> bool:
    return "words" in root.pairs or "extends" in root.pairs or {"title", "protocol"} <= root.pairs.keys()
