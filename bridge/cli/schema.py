"""`stagebridge schema`: the JSON Schema of a setlist, for editors."""

from __future__ import annotations

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "To update the one that init wrote: stagebridge schema > stagebridge.schema.json"


def run(args: argparse.Namespace) -> int:
    from bridge.soundcheck.starter import schema_text

    print(schema_text())
    return 0
