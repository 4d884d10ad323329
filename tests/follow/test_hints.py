"""What the player knows, and says in the setlist."""

import pytest

from bridge.follow.database import Hints
from tests.support.following import database, follow, frames_of
from tests.support.music import MELODY, RIFF, SHORT, gig
from tests.support.score import Performance


def hinted(song, night, **hints):
    return follow([song], night, [database(song, {name.replace("_", " "): hint for name, hint in hints.items()})])


@pytest.mark.parametrize(
    ("order", "hint"),
    [
        (["intro", "verse 1", "chorus 1", "chorus 1", "verse 2"], {"chorus_1": Hints(repeats=True)}),
        (["intro", "verse 1", "chorus 1", "verse 2", "chorus 2"], {"bridge": Hints(optional=True)}),
    ],
    ids=["repeat", "optional"],
)
def test_a_hinted_change_of_plan_is_cued_on_time(order, hint):
    night = gig(RIFF, order=order)
    frames = frames_of(night.audio())
    late_s = hinted(RIFF, frames, **hint).errors(night)[1:].max()
    assert late_s < 0.3
    assert late_s < hinted(RIFF, frames).errors(night)[1:].max()


def test_hints_do_no_harm_when_the_plan_is_kept():
    night = gig(RIFF)
    followed = hinted(RIFF, night.audio(), chorus_1=Hints(repeats=True), bridge=Hints(optional=True))
    assert abs(followed.errors(night)[1:]).max() < 0.3


@pytest.mark.parametrize("seconds", [2.5, 14])
def test_an_open_ended_section_takes_any_notes_for_any_time(seconds):
    night = Performance("nylon").rest(1).play(RIFF, RIFF.form[:4]).improvise(seconds).play(RIFF, RIFF.form[5:])
    began, ended = night.improvised[0]
    followed = hinted(RIFF, night.audio(), bridge=Hints(open_ended=True))
    assert followed.sections == list(RIFF.form)
    assert followed.cues[4][2] == pytest.approx(began, abs=0.3)
    assert 0 < followed.cues[5][2] - ended < 2
    assert followed.at(ended - 0.5).status == "following"


def test_a_section_entered_by_hand_is_never_cued_by_ear():
    followed = hinted(MELODY, gig(MELODY).audio(), chorus_1=Hints(by_hand=True))
    assert followed.sections == [name for name in MELODY.form if name != "chorus 1"]


def test_with_a_threshold_that_nothing_passes_no_cue_fires():
    frames = frames_of(gig(SHORT).audio())
    assert hinted(SHORT, frames).sections == list(SHORT.form)
    followed = hinted(SHORT, frames, **dict.fromkeys(SHORT.form, Hints(threshold=0.0)))
    assert followed.cues == []
    assert not any(belief.matches for belief in followed.beliefs)


def test_a_strict_threshold_holds_back_just_its_own_section():
    assert hinted(SHORT, gig(SHORT).audio(), chorus=Hints(threshold=0.0)).sections == ["verse", "outro"]
