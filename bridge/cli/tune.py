"""`stagebridge tune`: the note in each file, or a live tuner."""

from __future__ import annotations

import argparse
import contextlib
import json
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bridge.cli.listening import add_live_arguments, live_blocks, refuse_live_arguments
from bridge.cli.numbers import between
from bridge.cli.recordings import for_each, listening_to
from bridge.cli.text import clock, complain, say
from bridge.ear.samples import SAMPLE_RATE
from bridge.listen.pitch import A4_HZ
from bridge.listen.tuner import REFERENCES_HZ, Reading, Tuner, tune
from bridge.listen.tuner.verdict import signed, verdict_of

LINE_S = 0.1  # between JSON lines, while a note holds

Heard = Iterator[tuple[float, Reading | None]]  # seconds of sound so far, and what the tuner shows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="recordings of one note each; none to listen live")
    hertz = between(*REFERENCES_HZ, "Hz")
    parser.add_argument("--reference", type=hertz, default=A4_HZ, metavar="HZ", help="the pitch of A4 (default 440)")
    parser.add_argument("--json", action="store_true", help="print a JSON line for each file, or for each live reading")
    add_live_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.files:
        refuse_live_arguments(args)
        return for_each(args.files, lambda file: _tune_file(file, args.reference, args.json))
    return _tune_live(args)


def _tune_live(args: argparse.Namespace) -> int:
    from bridge.cli.dial import Dial

    tuner, any_note = Tuner(reference_hz=args.reference), False

    def heard(blocks: Iterator[NDArray[np.float32]]) -> Heard:
        nonlocal any_note
        samples = 0
        for block in blocks:
            samples, reading = samples + len(block), tuner.hear(block)
            any_note = any_note or reading is not None
            yield samples / SAMPLE_RATE, reading

    dial = Dial(args.reference)
    drawn = not args.json and dial.can_be_shown
    # Ctrl-C is how a tuner is put away.
    with contextlib.suppress(KeyboardInterrupt), live_blocks(args, dial.remark if drawn else complain) as blocks:
        if drawn:
            dial.show(heard(blocks))
        else:
            _print_readings(heard(blocks), args.json)
    if not any_note:
        complain("No note was found.")
    return 0


def _tune_file(file: str, reference_hz: float, as_json: bool) -> None:
    with listening_to(file) as progress:
        reading = tune(file, reference_hz=reference_hz, progress=progress)
    say(json.dumps({"file": file, **_fields(reading)}) if as_json else f"{file}: {_sentence(reading)}")


def _print_readings(heard: Heard, as_json: bool) -> None:
    note, verdict, said_s = None, None, 0.0
    for time_s, reading in heard:
        last = note, verdict
        note, verdict = (reading.note, verdict_of(reading.cents, verdict)) if reading else (None, None)
        if as_json and (note != last[0] or (reading and time_s - said_s >= LINE_S)):
            say(json.dumps({"time": round(time_s, 3), **_fields(reading)}))
            said_s = time_s
        elif not as_json and reading and (note, verdict) != last:
            say(f"{clock(time_s)}  {_sentence(reading)}")


def _fields(reading: Reading | None) -> dict[str, object]:
    if reading is None:
        return dict.fromkeys(("note", "midi", "cents", "hz"))
    cents = round(reading.cents, 2) + 0.0  # never "-0.0"
    return {"note": reading.note, "midi": reading.midi, "cents": cents, "hz": round(reading.hz, 3)}


def _sentence(reading: Reading | None) -> str:
    if reading is None:
        return "no note found"
    return f"{reading.note}, {verdict_of(reading.cents)} ({signed(reading.cents)} cents, {reading.hz:.2f} Hz)"
