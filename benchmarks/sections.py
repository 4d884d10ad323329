"""How well `sections` finds the labels of takes: python -m benchmarks.sections [--counted] FOLDER...

Each FOLDER holds recordings with Audacity label files of the same name; `benchmarks.forms` composes such a folder.
A boundary is the start of any section but the first. It is found if one is proposed within 1 s, each serving once.
With --counted, it is told how many sections each take has.
"""

import sys
import time
from pathlib import Path

import numpy as np

from bridge.listen import propose_sections

NEAR_S = 1.0
AUDIO = (".wav", ".flac", ".ogg")


def labelled(path):
    """(start, name) of each section."""
    rows = [line.split("\t") for line in path.with_suffix(".txt").read_text(encoding="utf-8").splitlines()]
    return [(float(row[0]), row[2]) for row in rows]


def matches(truth, proposed):
    """(error in seconds, whether the names agree) for each boundary that was found."""
    left, found = list(proposed[1:]), []
    for start_s, name in truth[1:]:
        nearest = min(left, key=lambda section: abs(section.start_s - start_s), default=None)
        if nearest and abs(nearest.start_s - start_s) <= NEAR_S:
            left.remove(nearest)
            found.append((abs(nearest.start_s - start_s), nearest.name == name))
    return found


def main(folders, counted):
    print(f"{'boundaries':>11}{'found %':>9}{'right %':>9}{'median ms':>11}{'named %':>9}{'x real time':>13}")
    for folder in map(Path, folders):
        takes = [p for p in sorted(folder.iterdir()) if p.suffix in AUDIO and p.with_suffix(".txt").exists()]
        wanted, offered, found, seconds, began = 0, 0, [], 0.0, time.process_time()
        for take in takes:
            truth = labelled(take)
            proposed = propose_sections(take, count=len(truth) if counted else None)
            wanted, offered = wanted + len(truth) - 1, offered + len(proposed[1:])
            found += matches(truth, proposed)
            seconds += proposed[-1].end_s if proposed else 0
        if not found:
            print(f"none of {wanted} boundaries found in {len(takes)} takes  {folder}")
            continue
        errors, named = np.transpose(found)
        print(
            f"{wanted:11}{100 * len(found) / wanted:9.0f}{100 * len(found) / offered:9.0f}"
            f"{1000 * np.median(errors):11.0f}{100 * named.mean():9.0f}"
            f"{seconds / (time.process_time() - began):13.0f}  {folder}"
        )


if __name__ == "__main__":
    main([word for word in sys.argv[1:] if word != "--counted"] or sys.exit(__doc__), "--counted" in sys.argv)
