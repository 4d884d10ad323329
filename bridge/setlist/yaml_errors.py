"""The YAML parser's complaints, put in a musician's words."""

from __future__ import annotations

import re
import unicodedata

import yaml

from bridge.setlist.limits import MAX_DEPTH

CURLY_QUOTE = 'There is a curly quote {found} in column {column}. Replace it and its partner with straight ones: "'
TOO_DEEP = f"Lists and tables are nested over {MAX_DEPTH} deep here. Check the brackets."

# Tried in turn on the line where the parser stopped, and on the one where its value began.
_CAUSES = [
    (re.compile("^(```)"), "This {found} came along from a web page or a chat. Remove the line."),
    (
        re.compile("^[ -]*(\t)"),
        "There is a tab in column {column}, where YAML takes only spaces. Replace it with spaces.",
    ),
    (re.compile("([“”„‘])"), CURLY_QUOTE),  # noqa: RUF001
    (
        re.compile(r"[\[{,:] +(#\w+)[^#]*[\]},]"),
        'The # in column {column} starts a comment, which hides the rest of the line. Put it in quotes: "{found}".',
    ),
    (re.compile("^ *([–—•]) "), "There is a {found} in column {column}. Replace it with a plain hyphen: -"),  # noqa: RUF001
    (re.compile(r"^[ -]*\w[\w ]*(:)[^\s\\]"), "The colon in column {column} needs a space after it. Add one."),
    (re.compile(r"^ *(-)[^\s\d-]"), "The hyphen in column {column} needs a space after it. Add one."),
    (
        re.compile(r'"[^"]*(\\)'),
        "A backslash inside double quotes, in column {column}, has a special meaning. Write / or use single quotes.",
    ),
    (re.compile(r"[:-] +([@`%*&!|>])"), "Text that starts with {found}, in column {column}, needs quotes. Add them."),
    (
        re.compile(r"^[^{\[#]*: +[^\s{\[#\"'][^#]*(:)\s"),
        "Text with a colon, in column {column}, needs quotes. Add them.",
    ),
    (re.compile("(\t)"), "There is a tab in column {column}. Replace it with a space."),
]
_UNCLOSED = {
    "flow mapping": 'The "{" on this line is not closed, or a comma is missing inside it. Add the "}" or the comma.',
    "flow sequence": 'The "[" on this line is not closed, or a comma is missing inside it. Add the "]" or the comma.',
    "quoted scalar": "The quote on this line is not closed. Add the closing quote.",
    "simple key": 'This line has no colon. Write it as "name: value", or start it with # to make it a comment.',
}
_LOOKED_AT = 400  # characters of a line: enough for real ones, and the patterns stay quick on the others
NOT_YAML = re.compile("[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def explain(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str]:
    """The line to look at, and what to do there."""
    stop, start = (min(mark.line, len(lines) - 1) if mark else 0 for mark in (error.problem_mark, error.context_mark))
    unclosed = next((text for part, text in _UNCLOSED.items() if part in (error.context or "")), None)
    if "nesting" in (error.problem or ""):
        return stop + 1, TOO_DEEP
    # A block may have begun far above; a value without quotes, or in brackets, runs on from the line before.
    in_block = "block" in (error.context or "")
    for line in [start, stop] if unclosed else [stop] if in_block else [stop, max(0, stop - 1)]:
        for pattern, text in _CAUSES:
            if not lines[line].lstrip(" ").startswith("#") and (found := pattern.search(lines[line][:_LOOKED_AT])):
                return line + 1, text.format(column=found.start(1) + 1, found=found[1])
    if unclosed:
        return start + 1, unclosed
    return stop + 1, (
        f"This line does not fit under the ones above ({error.problem}). "
        "Line it up with others of its kind, and check the line before for a missing colon or quote."
    )


def explain_character(text: str, position: int) -> tuple[int, str]:
    character = text[position]
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    column = position - text.rfind("\n", 0, position)
    return text.count("\n", 0, position) + 1, f"There is an invisible character ({name}) in column {column}. Delete it."
