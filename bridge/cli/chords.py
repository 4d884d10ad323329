"""`stagebridge chords`: the chords of each file, or of the live input."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from bridge.cli.listening import add_live_arguments, live_blocks, refuse_live_arguments
from bridge.cli.output import add_force, check_outputs, write_output
from bridge.cli.recordings import check_recording, for_each, listening_to
from bridge.cli.text import clock, complain, count, say
from bridge.errors import Problem, UserError, Where

if TYPE_CHECKING:
    from bridge.listen import Chord

CELLS, CELL_WIDTH = 4, 9  # in a row of the chart; columns
CELL_S = (1.0, 4.0)  # the shortest and longest time that a cell stands for: about a bar
MOST_CELLS = 8  # for one chord, so that a drone does not fill the screen


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="recordings; none to listen live")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a JSON line for each stretch, or each live change")
    form.add_argument("--labels", action="store_true", help="print one file's chords as Audacity labels")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.txt", help="write those labels to a file")
    add_force(parser)
    add_live_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.files:
        refuse_live_arguments(args)
    if args.json and args.output:
        raise UserError("-o writes labels, not JSON. Leave out -o, and put > before the name of the file.")
    if args.labels or args.output:
        if len(args.files) != 1:
            raise UserError("Labels belong to one recording. Give exactly one file.")
        return _labels(args)
    if not args.files:
        return _live(args)
    told = itertools.count()

    def tell(file: str) -> None:
        chords = _find(file)
        if next(told) and not args.json:
            say("")
        for line in _json_lines(file, chords) if args.json else _chart(file, chords):
            say(line)

    return for_each(args.files, tell)


def _chart(file: str, chords: list[Chord]) -> Iterator[str]:
    """A cell lasts as long as the piece's usual chord, and a dot holds the chord for another."""
    named = [chord for chord in chords if chord.name != "N"]
    if not named:
        yield f"{file}: no chords found"
        return
    yield file
    cell_s = min(max(median(chord.end_s - chord.start_s for chord in named), CELL_S[0]), CELL_S[1])
    cells = []
    for chord in chords[chords.index(named[0]) : chords.index(named[-1]) + 1]:
        held = round((length_s := chord.end_s - chord.start_s) / cell_s)
        held = min(held, 1) if chord.name == "N" else min(max(held, 1), MOST_CELLS)
        cells += [(chord.start_s + n * length_s / held, "." if n else chord.spelling) for n in range(held)]
    for first in range(0, len(cells), CELLS):
        row = "".join(text.ljust(CELL_WIDTH) for _, text in cells[first : first + CELLS])
        yield f"{clock(cells[first][0]):>7}   {row.rstrip()}"


def _find(file: str) -> list[Chord]:
    from bridge.listen import find_chords

    with listening_to(file) as progress:
        return find_chords(file, progress=progress)


def _json_lines(file: str, chords: list[Chord]) -> Iterator[str]:
    for chord in chords:
        yield json.dumps({"file": file, "start": chord.start_s, "end": chord.end_s, "chord": chord.name})


def _labels(args: argparse.Namespace) -> int:
    from bridge.setlist.editing.label_text import Wanted, new_text

    file = args.files[0]
    if args.output:
        check_recording(Path(file))
        check_outputs([Path(file)], args.force, output=args.output)
    chords = _find(file)
    marks = [Wanted(chord.spelling, chord.start_s, chord.end_s) for chord in chords if chord.name != "N"]
    if not marks:
        raise UserError(Problem("No chords found, so there are no labels.", Where(Path(file))))
    if args.output:
        write_output(args.output, new_text(marks).encode(), args.force)
        for line in [*_chart(file, chords), f"Wrote {args.output}: {count(len(marks), 'label')}."]:
            say(line)
    else:
        print(new_text(marks), end="")
    return 0


def _live(args: argparse.Namespace) -> int:
    from bridge.ear.samples import SAMPLE_RATE
    from bridge.listen import ChordEar
    from bridge.listen.chords.names import harte

    ear, samples, shown, any_chord = ChordEar(), 0, None, False
    # Ctrl-C is how the listening ends.
    with contextlib.suppress(KeyboardInterrupt), live_blocks(args) as blocks:
        if not args.json:
            complain("Listening. Press Ctrl-C to stop.")
        for block in blocks:
            samples += len(block)
            if (chord := ear.hear(block)) != shown:
                time_s, shown, any_chord = round(samples / SAMPLE_RATE, 3), chord, True
                if args.json:
                    say(json.dumps({"time": time_s, "chord": harte(chord)}))
                else:
                    say(f"{clock(time_s):>7}   {chord or 'N.C.'}")
    if not any_chord:
        complain("No chords were found.")
    return 0
