"""`stagebridge align`: one recording's labels at their times in another, or the whole time map."""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.carried import compared, listed
from bridge.cli.output import add_force, add_picture, check_outputs, write_output
from bridge.cli.recordings import check_recording, listening_to
from bridge.cli.text import clock, complain, count, say
from bridge.errors import Problem, UserError, Where

if TYPE_CHECKING:
    from bridge.listen.align.time_map import Carried, TimeMap
    from bridge.setlist.labels.marks import Marked


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", type=Path, metavar="A", help="a recording or a MIDI file")
    parser.add_argument("b", type=Path, metavar="B", help="another of the same piece")
    labels_help = "A's labels, to carry to B (default: give the time map, A's seconds and B's on each line)"
    parser.add_argument("--labels", type=Path, metavar="A.txt", help=labels_help)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.txt", help="write to a file instead of printing")
    add_picture(parser, "the path through the two")
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    from bridge.ear.notes import is_midi
    from bridge.listen.align import align_files

    for path in (args.a, args.b):
        if not is_midi(path):
            check_recording(path)
    check_outputs([args.a, args.b, args.labels], args.force, output=args.output, picture=args.picture)
    marked = _read_labels(args.labels) if args.labels else None
    labels = marked.labels if marked else ()
    with listening_to(args.b) as progress:
        alignment = align_files(args.a, args.b, [label.start_s for label in labels], progress)
    found = alignment.carry_sections([(label.start_s, label.end_s) for label in labels])
    if marked:
        _check_labels(marked, found, alignment, args)
        text = _label_text(marked, found)
    else:
        text = "".join(f"{a_s:.3f}\t{b_s:.3f}\n" for a_s, b_s in alignment.pairs())
    if args.output:
        write_output(args.output, text.encode(), args.force)
    else:
        sys.stdout.write(text)
    tell = say if args.output else complain  # printed labels stay fit for a pipe
    for line in _summary(alignment, marked, found, args):
        tell(line)
    if args.picture:
        from bridge.cli.align_picture import picture_bytes

        write_output(args.picture, picture_bytes(alignment, labels, found, args.a.name, args.b.name), args.force)
        tell(f"Wrote {args.picture}.")
    return 0


def _read_labels(path: Path) -> Marked | None:
    from bridge.setlist.labels.read import read_labels
    from bridge.setlist.problems import Problems

    problems = Problems()
    marked = read_labels(path, problems)
    problems.raise_if_any()
    return marked


def _check_labels(marked: Marked, found: list[Carried | None], alignment: TimeMap, args: argparse.Namespace) -> None:
    for label, mark in zip(marked.labels, marked.marks, strict=True):
        if label.start_s > alignment.lengths_s[0] + 1:  # a mark for the very end may be a little late
            message = (
                f'"{label.section}" starts at {label.start_s:.1f} s, but "{args.a.name}" lasts only '
                f"{alignment.lengths_s[0]:.1f} s. Check that these labels belong to the first recording."
            )
            raise UserError(Problem(message, mark.where))
    if not any(found):
        message = f'None of the labelled parts of "{args.a.name}" was found here. Check that these are the right files.'
        raise UserError(Problem(message, Where(args.b)))


def _label_text(marked: Marked, found: list[Carried | None]) -> str:
    """Names stay as written, unless that would give a repeated one another number in B."""
    from bridge.setlist.editing.label_text import Wanted, new_text

    rows = [(at, label, mark) for at, label, mark in zip(found, marked.labels, marked.marks, strict=True) if at]
    in_b = sorted(rows, key=lambda row: row[0])
    lost = Counter(mark.name for mark in marked.marks) - Counter(mark.name for _, _, mark in rows)
    wanted = []
    for at, label, mark in in_b:
        renumbered = in_b != rows or (mark.name in lost if mark.name else bool(lost))
        name = label.section if renumbered else mark.name
        wanted.append(Wanted(name, at.start_s, None if mark.end_s is None else at.end_s))
    return new_text(wanted)


def _summary(
    alignment: TimeMap, marked: Marked | None, found: list[Carried | None], args: argparse.Namespace
) -> list[str]:
    first, last = alignment.passages[0], alignment.passages[-1]
    span = f"from {clock(first.at(first.start_s))} to {clock(last.at(last.end_s))}"
    lines = [f'"{args.b.name}" has the piece {span}, {compared(alignment.semitones, alignment.tempo)}.']
    pairs = list(zip(marked.labels, found, strict=True)) if marked else []
    if missing := [label.section for label, at in pairs if not at]:
        lines.append(f"Not found in it, and left out: {listed(missing)}.")
    if broken := [label.section for label, at in pairs if at and not at.whole]:
        lines.append(f"Placed, but with a break, a cut or other notes: {listed(broken)}.")
    if args.output:
        what = f"{len(pairs) - len(missing)} of {count(len(pairs), 'label')}" if marked else "the time map"
        lines.append(f"Wrote {args.output}: {what}.")
    return lines
