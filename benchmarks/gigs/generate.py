"""Write the project's own gigs, on music composed for the tests: python -m benchmarks.gigs.generate FOLDER [--expect]

With --expect, the cues that fire today become the ones that tests/follow/test_expected_cues.py demands.
"""

import argparse
import json
from pathlib import Path

import soundfile
import yaml

from benchmarks.gigs import cache, score
from bridge.follow.settings import SETTINGS
from tests.support import band
from tests.support.music import MELODY, RIFF, STRANGER, STRUM, gig, strummed, write_take
from tests.support.score import Performance
from tests.support.synth import RATE

EXPECTED = Path(__file__).parents[2] / "tests/follow/expected_cues.json"
SONGS = {MELODY.name: (MELODY, MELODY), RIFF.name: (RIFF, RIFF), STRUM.name: (STRUM, strummed("D--UDU-U", "D-D-DUDU"))}


def scenes(song):
    """Each scene's performance and sound."""
    form, night = song.form, gig(song, seed=2, tempo=0.85)
    yield "slow", night, night.audio()
    night = gig(song, seed=3, tempo=1.2)
    yield "room", night, band.under(band.hall(night.audio()), band.crowd(night.seconds), 12)
    night = gig(song, seed=4, transpose=-2)
    yield "key", night, band.under(night.audio(), band.buzz(night.seconds), 15)
    night = gig(song, seed=5, order=[*form[:2], *form[3:]])
    yield "skip", night, night.audio()
    night = Performance("nylon", 6).rest(1).play(song, form[:2]).improvise(8).play(song, form[2:]).rest(1)
    yield "solo", night, night.audio()


def entries(night, song):
    previous = None
    for played in night.sections:
        follows = previous and song.form.index(played.section) == song.form.index(previous.section) + 1
        planned = follows and played.start_s == previous.end_s
        twins = [name for name in song.form if song.part(name) == song.part(played.section)]
        in_order = len(night.sections) == len(song.form)
        yield {
            "start": played.start_s,
            "end": played.end_s,
            "song": played.song,
            "section": played.section,
            "kind": "planned" if planned else "surprise",
            "accepts": [played.section] if in_order else twins,
        }
        previous = played


def write(folder):
    suite = folder / "composed"
    takes = {name: {"name": name, "takes": [write_take(suite, song)]} for name, (song, _) in SONGS.items()}

    def write_gig(name, scene, truth, audio):
        path = suite / f"{name}-{scene}.json"
        path.write_text(json.dumps({"seconds": len(audio) / RATE, "pauses": [], "entries": truth}))
        songs = sorted(takes.values(), key=lambda song: song["name"] != name)
        path.with_suffix(".yaml").write_text(yaml.safe_dump({"name": "Composed", "songs": songs}))
        soundfile.write(path.with_suffix(".flac"), audio / max(1, abs(audio).max()), RATE)

    for name, (_, played) in SONGS.items():
        for scene, night, audio in scenes(played):
            write_gig(name, scene, list(entries(night, played)), audio)
    write_gig(STRUM.name, "stranger", [], Performance("nylon", 7).rest(1).improvise(15).rest(2).play(STRANGER).audio())
    return cache.find([folder])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--expect", action="store_true")
    chosen = parser.parse_args()
    gigs = write(chosen.folder)
    if chosen.expect:
        cues = {
            one.path.stem: [[c.section, round(c.time_s, 2)] for c in score.follow(one, SETTINGS)[0]] for one in gigs
        }
        EXPECTED.write_text("{\n" + ",\n".join(f'  "{name}": {json.dumps(cues[name])}' for name in cues) + "\n}\n")


if __name__ == "__main__":
    main()
