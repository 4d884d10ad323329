"""Opening YAML files: the setlist, and the rigs, songs and profiles that it names."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from bridge.errors import UserError, Where
from bridge.setlist import schema
from bridge.setlist.document import read_document
from bridge.setlist.files import decode, find_file, folder_of, read_bytes
from bridge.setlist.limits import MAX_YAML_BYTES
from bridge.setlist.nodes import Mapping, Node, Scalar
from bridge.setlist.problems import Mistake, Problems, TooMany, refusal
from bridge.setlist.values import Text

_OUR_KEYS = re.compile(r"\b(devices|midi|osc|artnet|sacn|takes|sections|words|extends)\b[\"' ]?:")


def read_root(path: Path, problems: Problems) -> Node | None:
    try:
        root = read_document(path, problems)
        _refuse_newer(root)
    except UserError as error:
        problems.take_over(error)
        return None
    return root


def find_included(named: Node, key: str, what: str, problems: Problems) -> Path | None:
    typed = Text().read(named, key, problems)
    try:
        return find_file(folder_of(named.file), typed, what) if typed else None
    except Mistake as mistake:
        problems.add(named.where, str(mistake))
        return None


def read_included(
    path: Path, what: str, example: str, fits: Callable[[Mapping], bool], problems: Problems
) -> Mapping | None:
    """A stranger's setlist may name any file, so nothing is quoted from one that is not what it should be."""
    own = Problems()
    own.files, own.yaml_bytes = problems.files, problems.yaml_bytes
    root = None
    try:
        root = read_root(path, own)
        own.raise_if_any()
    except UserError as error:
        found = fits(root) if isinstance(root, Mapping) else root is None and _may_be_ours(path)
        if found or (isinstance(error, TooMany) and len(error.problems) == 1):
            problems.take_over(error)
            return root if isinstance(root, Mapping) else None
    finally:
        problems.yaml_bytes = own.yaml_bytes
    if isinstance(root, Mapping) and fits(root):
        return root
    problems.add(Where(path, 1), f"This is not {what}. Check that it is the right file, and written like: {example}")
    return None


def _may_be_ours(path: Path) -> bool:
    """For a file that is not sound YAML."""
    try:
        return bool(_OUR_KEYS.search(decode(read_bytes(path, MAX_YAML_BYTES), path)))
    except UserError:
        return True  # it is no text, so the message quotes none


def _refuse_newer(root: Node) -> None:
    """Before anything else: the keys of a newer format would all look like mistakes."""
    version = root.pairs["version"][1] if isinstance(root, Mapping) and "version" in root.pairs else None
    if isinstance(version, Scalar):
        number = schema.ANY_VERSION.read(version, "version", Problems()) or 0
        if number > schema.FORMAT_VERSION:
            reads = f"this stagebridge reads up to version {schema.FORMAT_VERSION}"
            raise refusal(version.where, f"This file is in format version {number}, and {reads}. Update stagebridge.")
