"""`stagebridge ports`: the audio inputs and MIDI ports, each as a setlist names it."""

from __future__ import annotations

import argparse

from bridge.cli.text import say

_TITLES = {
    "audio-input": "Audio inputs, for input: {device: NAME}",
    "midi-output": "MIDI outputs, for a device: {midi: NAME}",
    "midi-input": "MIDI inputs, for a pedal or a keyboard: {midi: NAME}",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print a JSON line for each")


def run(args: argparse.Namespace) -> int:
    from bridge.show.jsonlines import json_line
    from bridge.soundcheck.ports import list_ports
    from bridge.soundcheck.starter import yaml_text

    ports, problems = list_ports()
    if args.json:
        for port in ports:
            say(json_line("port", vars(port)))
    else:
        for kind, title in _TITLES.items():
            rows = [(yaml_text(port.name), port.full_name) for port in ports if port.kind == kind]
            say(title)
            for name, full_name in rows:
                more = "" if name == yaml_text(full_name) else f"({full_name})"
                say(f"  {name:<{max(len(row[0]) for row in rows)}}  {more}".rstrip())
            if not rows:
                say("  none found")
    if problems:
        raise problems
    return 0
