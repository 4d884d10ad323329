"""`stagebridge check`: every mistake in the files, a forecast of what will be hard to follow, and the soundcheck."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from bridge.cli.carried import shortfalls, summary
from bridge.cli.numbers import whole
from bridge.cli.progress import progress_bar
from bridge.cli.run import DEFAULT_PORT
from bridge.cli.setlist_path import SETLIST_HELP, setlist_path
from bridge.cli.text import clock, complain, count, say
from bridge.errors import UserError

if TYPE_CHECKING:
    from bridge.setlist.carry import CarriedLabels
    from bridge.setlist.model import Setlist, Song, Take

    Carried = list[tuple[Take, CarriedLabels]]

DEFAULT_WAIT_S = 15
_VERDICTS = {"ok": "ok", "failed": "FAILED", "unknown": "unsure"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("setlist", type=setlist_path, metavar="SETLIST", help=SETLIST_HELP)
    parser.add_argument("--json", action="store_true", help="print what is found as JSON lines")
    live = parser.add_argument_group("the soundcheck")
    live.add_argument("--live", action="store_true", help="try the gear, the input and the pedal too")
    wait_help = f"how long to wait for you to play, and for each pedal (default {DEFAULT_WAIT_S}; 0 asks for neither)"
    live.add_argument("--wait", type=whole(0, 3600), default=DEFAULT_WAIT_S, metavar="SECONDS", help=wait_help)
    port_help = f"the UDP port that the show will listen on (default {DEFAULT_PORT})"
    live.add_argument("--listen", type=whole(0, 65535), default=DEFAULT_PORT, metavar="PORT", help=port_help)


def run(args: argparse.Namespace) -> int:
    from bridge.setlist.draft import Unsound
    from bridge.setlist.forecast import forecast
    from bridge.setlist.load import load_setlist
    from bridge.setlist.score_pages import score_mistakes, score_warnings
    from bridge.soundcheck.mistakes import hear_takes

    try:
        setlist = load_setlist(args.setlist)
    except Unsound as unsound:
        # At once: they can be mended while the takes are heard.
        for problem in (*unsound.problems, *score_mistakes(unsound.draft)):
            complain(str(problem))
        with progress_bar() as report:
            hear_takes(unsound.draft, unsound.recordings, report)
        return 1
    for problem in (in_scores := score_mistakes(setlist)):
        complain(str(problem))
    with progress_bar() as report:
        databases = hear_takes(setlist, (), report)
    if in_scores:
        return 1
    warned = 0
    for song, database, carried in zip(setlist.songs, databases, _carried(setlist), strict=True):
        warnings = [line for take, labels in carried for line in shortfalls(song, take, labels)]
        warnings += forecast(song, database) + score_warnings(setlist, song)
        warned += len(warnings)
        if args.json or not args.live:
            (_print_json if args.json else _print_plain)(song, carried, warnings)
    if not args.json:
        sections = sum(len(song.sections) for song in setlist.songs)
        total = f"{count(len(setlist.songs), 'song')}, {count(sections, 'section')}, no mistakes"
        total += f", {count(warned, 'warning')}" if warned else ""
        say(f'"{setlist.name}" has {total}.' if args.live else f'"{setlist.name}" is ready: {total}.')
    if args.live:
        _soundcheck(setlist, args)
    return 0


def _carried(setlist: Setlist) -> list[Carried]:
    """For each song. Learning has left them in the cache, if that can be written."""
    from bridge.setlist.carry import Carrier

    carrier = Carrier()
    with progress_bar() as report:

        def carry(song: Song, take: Take) -> CarriedLabels:
            return carrier.carry(song, take, lambda share: report(f"Aligning {take.file.name}", share, 1))

        return [[(take, carry(song, take)) for take in song.takes if not take.labels] for song in setlist.songs]


def _soundcheck(setlist: Setlist, args: argparse.Namespace) -> None:
    from bridge.show.jsonlines import json_line
    from bridge.soundcheck.live import soundcheck

    def ask(text: str) -> None:
        say(json_line("prompt", {"message": text}) if args.json else f"     >  {text}")

    findings = []
    for finding in soundcheck(setlist, args.listen, args.wait, ask):
        findings.append(finding)
        line = f"{_VERDICTS[finding.verdict]:>6}  {finding.part} {finding.name}: {finding.message}"
        say(json_line("soundcheck", vars(finding)) if args.json else line)
    if failed := [f"{finding.part} {finding.name}" for finding in findings if finding.verdict == "failed"]:
        raise UserError(f"The soundcheck failed: {'; '.join(failed)}. Mend that, and run it again.")
    if not args.json:
        unsure = any(finding.verdict == "unknown" for finding in findings)
        say("Nothing failed. `stagebridge audition` tries a device that cannot answer." if unsure else "All is well.")


def _print_json(song: Song, carried: Carried, warnings: list[str]) -> None:
    from bridge.show.jsonlines import json_line

    for label in song.takes[0].labels:
        say(json_line("label", {"song": song.name, "section": label.section, "start": label.start_s}))
    for take, got in carried:
        files = {"song": song.name, "take": str(take.file), "from": str(song.takes[got.source].file)}
        for label in got.labels:
            at = {"section": label.section, "start": label.start_s, "whole": label.section not in got.broken}
            say(json_line("carried", files | at))
    for warning in warnings:
        say(json_line("warning", {"song": song.name, "message": warning}))


def _print_plain(song: Song, carried: Carried, warnings: list[str]) -> None:
    say(f"{song.name} ({count(len(song.takes), 'take')})")
    width = max(len(section.name) for section in song.sections)
    for label, section in zip(song.takes[0].labels, song.sections, strict=True):
        actions = count(len(section.actions), "action") if section.actions else ""
        say(f"  {clock(label.start_s):>7}  {section.name:<{width}}  {actions}".rstrip())
    for take, got in carried:
        say(f"  {summary(song, take, got)}")
    for warning in warnings:
        say(f"  warning: {warning}")
    say("")
