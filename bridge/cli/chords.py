"""`stagebridge chords`: the chords of each file, or of the live input."""

from __future__ import annotations

import argparse
import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from bridge.cli.listening import add_live_arguments, live_blocks, refuse_live_arguments
from bridge.cli.output import add_force, check_target, refuse_to_replace, write_output
from bridge.cli.progress import progress_bar
from bridge.cli.text import clock, complain, say
from bridge.errors import Problem, UserError, Where

if TYPE_CHECKING:
    from bridge.listen.chords import Chord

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
    if args.labels or args.output:
        if len(args.files) != 1:
            raise UserError("Labels belong to one recording. Give exactly one file.")
        return _labels(args)
    if not args.files:
        return _live(args)
    code = 0
    for number, file in enumerate(args.files):
        try:
            chords = _find(file)
        except UserError as error:
            for problem in error.problems:
                complain(str(problem))
            code = 1
            continue
        if number and not args.json:
            say("")
        for line in _json_lines(file, chords) if args.json else chart(file, chords):
            say(line)
    return code


def chart(file: str, chords: list[Chord]) -> Iterator[str]:
    """A cell lasts as long as the piece's usual chord, and a dot holds the chord for another."""
    named = [chord for chord in chords if chord.name != "N"]
    if not named:
        yield f"{file}: no chords found"
        return
    yield file
    cell_s = min(max(median(chord.end_s - chord.start_s for chord in named), CELL_S[0]), CELL_S[1])
    cells = []
    for chord in chords[chords.index(named[0]) : chords.index(named[-1]) + 1]:
        count = round((length_s := chord.end_s - chord.start_s) / cell_s)
        count = min(count, 1) if chord.name == "N" else min(max(count, 1), MOST_CELLS)
        cells += [(chord.start_s + n * length_s / count, "." if n else chord.spelling) for n in range(count)]
    for first in range(0, len(cells), CELLS):
        row = "".join(text.ljust(CELL_WIDTH) for _, text in cells[first : first + CELLS])
        yield f"{clock(cells[first][0]):>7}   {row.rstrip()}"


def _find(file: str) -> list[Chord]:
    from bridge.listen.chords import find_chords

    with progress_bar() as report:
        return find_chords(Path(file), lambda share: report(f"Listening to {file}", share, 1))


def _json_lines(file: str, chords: list[Chord]) -> Iterator[str]:
    for chord in chords:
        yield json.dumps({"file": file, "start": chord.start_s, "end": chord.end_s, "chord": chord.name})


def _labels(args: argparse.Namespace) -> int:
    from bridge.setlist.editing.label_text import Wanted, new_text

    file = args.files[0]
    if args.output:
        check_target(args.output, args.force)
        refuse_to_replace(Path(file), args.output)
    chords = _find(file)
    marks = [Wanted(chord.spelling, chord.start_s, chord.end_s) for chord in chords if chord.name != "N"]
    if not marks:
        raise UserError(Problem("No chords found, so there are no labels.", Where(Path(file))))
    if args.output:
        write_output(args.output, new_text(marks).encode(), args.force)
        for line in _json_lines(file, chords) if args.json else [*chart(file, chords), f"Wrote {args.output}."]:
            say(line)
    else:
        print(new_text(marks), end="")
    return 0


def _live(args: argparse.Namespace) -> int:
    from bridge.ear.samples import SAMPLE_RATE
    from bridge.listen.chord_names import harte
    from bridge.listen.chords import ChordEar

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
