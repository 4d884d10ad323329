"""The project's own gigs fire the cues that are stored for them.

After a change that is meant to move them, compare `python -m benchmarks.gigs FOLDER` before and after, and store the
new ones with `python -m benchmarks.gigs.generate FOLDER --expect`.
"""

import json
import math

import pytest

from benchmarks.gigs import cache, generate, score
from benchmarks.gigs.score import Cue
from bridge.follow.settings import SETTINGS

EXPECTED = json.loads(generate.EXPECTED.read_text())


@pytest.fixture(scope="module")
def gigs(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "FOLDER", tmp_path_factory.mktemp("kept"))
        yield {gig.path.stem: gig for gig in generate.write(tmp_path_factory.mktemp("gigs"))}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_gig_fires_its_stored_cues(gigs, name):
    cues, _ = score.follow(gigs[name], SETTINGS)
    assert [cue.section for cue in cues] == [section for section, _ in EXPECTED[name]]
    # Processors round differently, which can move a cue by a frame or two.
    assert [cue.time_s for cue in cues] == pytest.approx([time_s for _, time_s in EXPECTED[name]], abs=0.06)


def test_the_score_tells_late_missed_and_wrong_cues_apart():
    entries = [
        {"start": 10.0 * i, "end": 10.0 * i + 10, "song": "s", "section": name, "kind": kind, "accepts": [name]}
        for i, (name, kind) in enumerate([("a", "surprise"), ("b", "planned"), ("c", "planned")])
    ]
    cues = [Cue(1.5, "s", "a", ""), Cue(10.5, "s", "b", ""), Cue(14.0, "s", "c", "jump, found")]
    judged = score.judge(None, entries, cues, [(10.2, "may be other music")])
    assert (judged.delays, judged.errors, judged.wrong) == ([1.5], [0.5, math.inf], 1)
    assert {"b +0.50 s: may be other music", "WRONG s/c: jump, found"} <= {fault for _, fault in judged.faults}
