"""Users' files: finding them, and reading text however it was saved."""

from __future__ import annotations

import codecs
import contextlib
import locale
import os
import re
import stat
import unicodedata
from contextvars import ContextVar
from pathlib import Path

from bridge.errors import Where
from bridge.setlist.limits import MEGABYTE
from bridge.setlist.problems import Mistake, nearest, quoted, refusal

RECORDINGS = (b"RIFF", b"FORM", b"fLaC", b"OggS", b"ID3")  # how WAV, AIFF, FLAC, Ogg and MP3 files start
_MARKS = [  # UTF-32's mark starts with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What Cyrillic, Greek, Japanese and Mac text looks like when read as Western European.
_NOT_WESTERN = re.compile("[À-ÿ]{4}|(?<![a-zA-ZÀ-ÿ])[À-ÿ]{3}(?![a-zA-Z])|[ƒ†‡ˆ‰˜¤¦¨¬¯¸]|[a-z]Ž|[a-zA-Z][³¹£¿][a-z]")  # noqa: RUF001
_SOME_UTF8 = re.compile(b"[\xc2\xc3][\x80-\xbf]|\xe2\x80")  # with a damaged byte beside it, no code page is right
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
# Read in place of these real paths, so that an edit can be checked before it is saved.
UNSAVED: ContextVar[dict[Path, bytes]] = ContextVar("unsaved")


def folder_of(file: Path) -> Path:
    """Where the paths in a file start from: its real folder, also when it was opened through a link."""
    return Path(os.path.realpath(file)).parent


def find_file(folder: Path, typed: str, what: str) -> Path:
    """The file that a setlist means, also if it was typed on another system."""
    for text in dict.fromkeys([typed, typed.replace("\\", "/")]):
        for form in dict.fromkeys([text, unicodedata.normalize("NFC", text), unicodedata.normalize("NFD", text)]):
            path = folder / os.path.expanduser(form)
            if os.path.isfile(path):
                return path
    if os.path.exists(path):
        raise Mistake(f"The {what} {quoted(typed)} is not a file. Name the file itself, not a folder or a device.")
    fix = f"Paths start from {folder}: correct the path, or put the file there."
    with contextlib.suppress(OSError, ValueError):
        near = nearest(path.name, [name for name in os.listdir(path.parent) if _same_kind(name, path)])
        if near is not None:
            fix = f"Did you mean {quoted(Path(text).with_name(near).as_posix())}?"
    raise Mistake(f"The {what} {quoted(typed)} does not exist. {fix}")


def _same_kind(name: str, path: Path) -> bool:
    """Keeps a song's labels from being offered for its recording, and the reverse."""
    texts = (".txt", ".csv", ".tsv", ".yaml", ".yml")
    return name.lower().endswith(texts) == path.name.lower().endswith(texts)


def read_bytes(path: Path, limit: int) -> bytes:
    """At most `limit` + 1 bytes, so that the caller can tell a file that is too big."""
    if (unsaved := UNSAVED.get(None)) and (real := Path(os.path.realpath(path))) in unsaved:
        return unsaved[real][: limit + 1]
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # reading a pipe would wait for ever
            raise refusal(Where(path), "This is not a file. Name the file itself, not a folder or a device.")
        with path.open("rb") as file:
            return file.read(min(limit, os.fstat(file.fileno()).st_size) + 1)
    except FileNotFoundError:
        raise refusal(Where(path), "This file does not exist. Check its name and folder.") from None
    except OSError as error:
        raise refusal(Where(path), f"This file cannot be read ({error.strerror}). Check its permissions.") from None


def check_size(data: bytes, limit: int, path: Path, what: str) -> None:
    if len(data) > limit:
        text = f"This file is over {limit // MEGABYTE} MB, the limit for {what}. Check that it is the right file."
        raise refusal(Where(path), text)


def decode(data: bytes, path: Path) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or a Windows code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding or b"\0" in data else _decode_lines(data, path)
    if text.startswith("{\\rtf"):
        fix = "Save it as plain text: in TextEdit, choose Format, then Make Plain Text."
        raise refusal(Where(path, 1), f"This file was saved as rich text (RTF). {fix}")
    if "\0" in text:
        where = Where(path, text.count("\n", 0, text.index("\0")) + 1)
        raise refusal(where, "This is not a text file, or a damaged one. Check its name, or save it as plain text.")
    # Files that were joined have a byte-order mark in the middle, and old DOS tools end with Ctrl-Z.
    return _LINE_END.sub("\n", text.replace("\ufeff", "").rstrip("\x1a"))


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 3 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 3 > odd.count(0) else None


def _decode_lines(data: bytes, path: Path) -> str:
    """Line by line, as one file may have been through two editors."""
    lines = []
    for number, line in enumerate(data.splitlines(), 1):
        text = decode_line(line)
        if text is None:
            fix = "This line has letters that are damaged, or in an old encoding. Check them, and save as UTF-8."
            raise refusal(Where(path, number), fix)
        lines.append(text)
    return "\n".join(lines)


def decode_line(data: bytes) -> str | None:
    """UTF-8, this Windows machine's own code page, or Western European where that looks right. Otherwise None."""
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode()
    if _SOME_UTF8.search(data):
        return None
    own = locale.getpreferredencoding(False)
    with contextlib.suppress(UnicodeDecodeError, LookupError):
        if own.startswith("cp") and own != "cp1252":
            return data.decode(own)
    with contextlib.suppress(UnicodeDecodeError):
        text = data.decode("cp1252")
        return None if _NOT_WESTERN.search(text) else text
    return None


def tidy_name(text: str) -> str:
    """Names that look the same are the same: one form for accents, single spaces, nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = re.sub("[\u200b\u202a-\u202e\u2066-\u2069]", "", unicodedata.normalize("NFC", text))
        text = re.sub("[\x00-\x1f\x7f-\x9f]", " ", text)
    return " ".join(text.split())
