"""The real follower finds a player who played on unheard, in a song whose intro, verses and outro are one riff."""

from dataclasses import replace
from functools import cache

import pytest

from bridge.ear.frame import FRAME_S, Frames
from bridge.follow.database import Hints
from bridge.follow.follower import Follower
from bridge.setlist.model import Section
from bridge.show.engine import Engine
from bridge.show.events import Cue, SongEnded
from tests.show.follower import frame
from tests.show.scripted import setlist, song
from tests.support.following import database, frames_of
from tests.support.music import RIFF, gig

SHOW = setlist(song(*map(Section, RIFF.form), name=RIFF.name))
NIGHT = gig(RIFF)
STARTS = {played.section: played.start_s for played in NIGHT.sections}


@cache
def frames():
    return frames_of(NIGHT.audio()).values


class Stage:
    def __init__(self, hints=None):
        self.songs = [database(RIFF, hints)]
        self.engine, self.events, self._count, self._heard = Engine(SHOW, Follower(self.songs)), [], 0, 0
        self.engine.start()

    def play(self, until_s, how="heard"):
        while (self._count + 1) * FRAME_S < until_s and self._count < len(frames()):
            self._count += 1
            self._hear({"heard": Frames(frames()[self._count - 1]), "dead": frame(1), "dropped": None}[how])
        return self

    def stop(self, seconds):
        """The player stops dead, through a noise gate."""
        for _ in range(round(seconds / FRAME_S)):
            self._hear(frame(1))
        return self

    def _hear(self, heard):
        self._heard += 1
        if heard is not None:
            self.events += self.engine.hear(heard, self._heard * FRAME_S)

    @property
    def cues(self):
        return {event.section: event.time for event in self.events if isinstance(event, Cue)}

    @property
    def sections(self):
        return [event.section for event in self.events if isinstance(event, Cue)]


def dead_input(stage, until_s):
    stage.play(until_s, "dead")


def dropped_frames(stage, until_s):
    stage.play(until_s, "dropped")


def pause(stage, until_s):
    stage.engine.set_paused(True, "pedal")
    stage.play(until_s).engine.set_paused(False, "pedal")


def restart(stage, until_s):
    saved, age_s = stage.engine.snapshot(), until_s - stage.engine.time_s
    stage.play(until_s - 0.6, "dropped").engine = Engine(SHOW, Follower(stage.songs))
    stage.engine.start(replace(saved, course=saved.course.after(age_s - 0.6)))
    stage.engine.wait(0.6)  # for Pd to start
    stage.play(until_s, "dropped")


@pytest.mark.parametrize("fault", [dead_input, dropped_frames, pause, restart])
@pytest.mark.parametrize(("last", "found"), [("intro", "verse 1"), ("verse 2", "chorus 2")])
def test_time_tells_twins_apart_after_a_fault(fault, last, found):
    stage = Stage().play(STARTS[last] + 2.4)
    fault(stage, STARTS[found] + 1.3)
    before, after = RIFF.form[: RIFF.form.index(last) + 1], RIFF.form[RIFF.form.index(found) :]
    assert stage.play(99).sections == [*before, *after]
    assert stage.cues[found] < STARTS[found] + 3.3
    assert stage.cues[after[1]] == pytest.approx(STARTS[after[1]], abs=0.15)


@pytest.mark.parametrize("into_s", [0.2, 2.0, 5.0, 6.5])
def test_new_follower_keeps_the_place_within_a_riff(into_s):
    stage = Stage().play(STARTS["verse 2"] + into_s)
    stage.engine.reload(SHOW, Follower(stage.songs))
    assert stage.play(99).sections == list(RIFF.form)
    assert stage.cues["bridge"] == pytest.approx(STARTS["bridge"], abs=0.15 if into_s < 6 else 1.5)


def test_player_who_stops_dead_and_goes_on_is_not_counted_forward():
    stage = Stage().play(STARTS["verse 1"] + 4.2).stop(5.0).play(99)
    assert stage.sections == list(RIFF.form)
    assert stage.cues["chorus 1"] == pytest.approx(STARTS["chorus 1"] + 5.0, abs=0.15)


def test_count_alone_cues_nothing_and_ends_no_song():
    stage = Stage().play(STARTS["verse 1"] + 2)
    stage.play(STARTS["verse 2"] + 1, "dropped").stop(8.0)
    assert stage.sections == ["intro", "verse 1"]
    assert not any(isinstance(event, SongEnded) for event in stage.events)


def test_time_is_not_counted_through_a_section_that_may_repeat():
    stage = Stage({"chorus 1": Hints(repeats=True)}).play(STARTS["chorus 1"] + 2)
    stage.play(STARTS["chorus 2"] + 0.5, "dropped").play(STARTS["chorus 2"] + 4)
    assert stage.sections == ["intro", "verse 1", "chorus 1"]


def test_song_that_began_unheard_is_not_cued_into_its_twin_early():
    stage = Stage().play(STARTS["intro"] + 1.1, "dropped").play(99)
    assert stage.sections in (list(RIFF.form), list(RIFF.form[1:]))  # two seconds of the intro may be too few
    assert stage.cues["verse 1"] == pytest.approx(STARTS["verse 1"], abs=0.15)
