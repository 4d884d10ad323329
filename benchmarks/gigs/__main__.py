"""Score the follower on folders of gigs: python -m benchmarks.gigs FOLDER...

A gig is SUITE/SONG-SCENE.json (the truth), .yaml (the setlist) and .flac. docs/figures.md has the format.
"""

import argparse
import os
from dataclasses import asdict, replace
from fnmatch import fnmatch
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from benchmarks.gigs import cache, fit, report, score
from bridge.follow.settings import SETTINGS


def options():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="PATTERN", help="such as 'strum/*-plain'")
    parser.add_argument(
        "--every", type=int, default=1, metavar="N", help="one gig in N, and all that must fire nothing"
    )
    parser.add_argument("--set", nargs="+", default=[], metavar="NAME=VALUE", help="try other settings")
    parser.add_argument("--worst", type=int, default=5, metavar="N", help="list the N worst gigs' faults")
    parser.add_argument("--fit", nargs="*", metavar="NAME", help="fit these settings, or all")
    parser.add_argument("--leave-out", choices=["suite", "song"], help="score each with settings fitted on the others")
    parser.add_argument("--weights", nargs="+", default=[], metavar="SUITE=FOLDER", help="trained without that suite")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    chosen = parser.parse_args()
    changes = dict(change.partition("=")[::2] for change in chosen.set)
    if unknown := {*changes, *(chosen.fit or ())} - set(asdict(SETTINGS)):
        parser.error(f"No such setting: {', '.join(sorted(unknown))}. They are in bridge/follow/settings.py.")
    chosen.settings = replace(SETTINGS, **{name: float(value) for name, value in changes.items()})
    gigs = [g for g in cache.find(chosen.folders) if any(fnmatch(f"{g.suite}/{g.path.stem}", p) for p in chosen.only)]
    weights = dict(pair.partition("=")[::2] for pair in chosen.weights)
    gigs = [replace(gig, weights=weights.get(gig.suite, "")) for gig in gigs]
    chosen.gigs = [gig for i, gig in enumerate(gigs) if i % chosen.every == 0 or not gig.truth()["entries"]]
    if not chosen.gigs:
        parser.error("No gigs were found. Each needs a .json, a .yaml and a .flac of one name.")
    return chosen


def main():
    chosen, say = options(), partial(print, flush=True)
    with Pool(chosen.jobs) as pool:

        def play_all(settings):
            return pool.map(partial(score.play, settings=settings), chosen.gigs, chunksize=2)

        if chosen.fit is None and not chosen.leave_out:
            scores = play_all(chosen.settings)
        else:
            best, tried = fit.descend(chosen.settings, chosen.fit, play_all, say)
            say("Changed:", *(f"{name}={value}" for name, value in asdict(best).items() - asdict(SETTINGS).items()))
            scores = tried[best]
    if chosen.leave_out:
        groups = dict(fit.left_out(tried, lambda gig: getattr(gig, chosen.leave_out)))
        say("Left out in turn:", *(report.row(*group) for group in groups.items()), sep="\n")
    for bench in dict.fromkeys(gig.bench for gig in chosen.gigs):
        say(bench, *report.table([one for one in scores if one.gig.bench == bench]), sep="\n")
    say(*report.worst(scores, chosen.worst), sep="\n")


if __name__ == "__main__":
    main()
