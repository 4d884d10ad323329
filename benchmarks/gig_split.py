"""The gig bench's scores, split into songs tuned on and songs kept for checking: python benchmarks/gig_split.py SCORES

SCORES is the file that the bench writes with --out.
"""

import json
import sys
from pathlib import Path

TUNED_ON = {
    "piano": ("ballade", "dance"),
    "recorded": ("acoustic", "borea"),
    "riff": ("ember", "gravel", "harbour"),
    "strum": ("ember", "gravel", "harbour", "neon", "tide"),
}
GROUPS = {"STEADY": ("plain", "slow", "fast", "room"), "MISHAPS": ("stop", "repeat", "skip", "solo", "pedal", "late")}


def share(values, limit):
    return f"{100 * sum(abs(value) <= limit for value in values) / len(values):.1f}"


def main(path):
    gigs = json.loads(path.read_text())["gigs"]
    print("| songs | scenes | 100ms % | 300ms % | found 2s % | wrong |")
    for name, tuned in (("tuned on", True), ("kept for checking", False)):
        for group, scenes in GROUPS.items():
            part = [g for g in gigs if g["scene"] in scenes and (g["song"] in TUNED_ON[g["suite"]]) == tuned]
            errors, delays, wrong = ([x for g in part for x in g[key]] for key in ("errors", "delays", "wrong"))
            cells = name, group, share(errors, 0.1), share(errors, 0.3), share(delays, 2), len(wrong)
            print("|", *(f"{cell} |" for cell in cells))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
