"""Writes a changed text back in its file's own encoding and line ends."""

from __future__ import annotations

import codecs
import difflib
import locale
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

from bridge.errors import UserError, Where
from bridge.setlist.files import decode
from bridge.setlist.problems import refusal

_LINE_END = re.compile("(\r\n?|[\n\x85\u2028\u2029])")
_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_MARK = codecs.BOM_UTF8.decode()


def plain_text(original: bytes, file: Path) -> str:
    """As the loader reads it, which may drop the last line end."""
    text = decode(original, file)
    return text + "\n" if original.endswith((b"\n", b"\r")) and not text.endswith("\n") else text


def encode_like(original: bytes, text: str, file: Path) -> bytes:
    """`text` has plain line ends. A file becomes UTF-8 only if its own encoding lacks a new letter."""
    encoding, raw = _as_saved(original, file)
    parts = _LINE_END.split(raw.removeprefix(_MARK))
    old, old_ends, new = parts[::2], parts[1::2], text.split("\n")
    usual = Counter(old_ends).most_common(1)[0][0] if old_ends else "\n"
    ends = [usual] * (len(new) - 1)
    if len(set(old_ends)) > 1:
        for was, now, size in difflib.SequenceMatcher(None, old[:-1], new[:-1], autojunk=False).get_matching_blocks():
            ends[now : now + size] = old_ends[was : was + size]
    whole = _MARK * raw.startswith(_MARK) + "".join(line + end for line, end in zip(new, [*ends, ""], strict=True))
    for name in (encoding, "utf-8"):
        with suppress(UnicodeError, UserError):
            if decode(data := whole.encode(name), file).rstrip("\n") == text.rstrip("\n"):
                return data
    raise refusal(Where(file), "This text has a character that cannot be saved. Type it again in ordinary letters.")


def _as_saved(original: bytes, file: Path) -> tuple[str, str]:
    plain = decode(original, file)
    for encoding in (*_UNICODE, locale.getpreferredencoding(False), "cp1252"):
        with suppress(UnicodeError, LookupError):
            raw = original.decode(encoding)
            if _LINE_END.sub("\n", raw.removeprefix(_MARK)).rstrip("\x1a\n") == plain.rstrip("\n"):
                return encoding, raw
    raise refusal(Where(file), "This file mixes encodings, so it cannot be changed safely. Save it as UTF-8 first.")
