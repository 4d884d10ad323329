"""How often `match` ranks the right section first: python -m benchmarks.phrases GIG_CACHE GIG_CORPUS

GIG_CACHE is the folder that the gig bench prints. The phrases are the first and the middle four seconds of each
section of its plain gigs. They pass through the functions that the command calls.
"""

import json
import sys
from pathlib import Path

import soundfile

from bridge.follow.search.phrase import match_phrase
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from tests.support.following import frames_of

PHRASE_S = 4.0


def verdicts(gig, corpus):
    setlist = load_setlist(gig.with_suffix(".yaml"))
    databases, (audio, rate) = load_databases(setlist), soundfile.read(gig.with_suffix(".flac"))
    for entry in json.loads(gig.read_text())["entries"]:
        twins = corpus / gig.parent.name / entry["song"] / "twins.json"
        groups = json.loads(twins.read_text()) if twins.exists() else []
        right = next((group for group in groups if entry["section"] in group), [entry["section"]])
        spare_s = entry["end"] - entry["start"] - PHRASE_S
        for at in (entry["start"], entry["start"] + spare_s / 2) if spare_s >= 0 else ():
            best = match_phrase(databases, frames_of(audio[int(at * rate) : int((at + PHRASE_S) * rate)]), limit=1)
            song = setlist.songs[best[0].song] if best else None
            yield bool(song and song.name == entry["song"] and song.sections[best[0].section].name in right)


def main(cache, corpus):
    every = []
    for suite in sorted(path for path in cache.iterdir() if path.is_dir()):
        found = [right for gig in sorted(suite.glob("*-plain.json")) for right in verdicts(gig, corpus)]
        print(f"{suite.name}: {sum(found)} of {len(found)}")
        every += found
    print(f"all: {sum(every)} of {len(every)}, {sum(every) / len(every):.1%}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
