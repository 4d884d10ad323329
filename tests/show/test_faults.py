"""What the show makes of a panic, a replug, a restart, an edit and a stall."""

from dataclasses import replace

import pytest

from bridge.follow.belief import Belief
from bridge.setlist.actions import Action, Dmx, Osc
from bridge.setlist.model import Device, OscLink, Section
from bridge.show.engine import Engine
from bridge.show.events import Cue, Send, SongEnded, Standby
from bridge.show.show import Show
from tests.show.follower import Cued, frame
from tests.show.scripted import Night, cc, page, preset, setlist, shot, song, word

DEVICES = tuple(Device(name, OscLink("127.0.0.1", 9)) for name in ("amp", "desk", "tablet", "mixer", "lights"))
HARBOUR = song(
    [shot("/a"), preset(1), cc(1, delay_s=0.2), page(2)],
    [shot("/b"), cc(2)],
    [shot("/c", lead_s=1), page(3, lead_s=1)],
    standby=[shot("/standby"), cc(100, control=7, device="mixer")],
)
MUTE = cc(0, control=7, device="mixer")


def rigged(*songs, safe=()):
    return replace(setlist(*songs), devices=DEVICES, safe=tuple(safe))


def night_of(*songs, safe=()):
    night = Night(*songs)
    night.show = Show(rigged(*songs, safe=safe))
    night.show.start()
    return night


def words(events):
    return [word(event.message) for event in events if isinstance(event, Send)]


def in_second_section(*songs, safe=()):
    night = night_of(*songs or [HARBOUR], safe=safe)
    night.enter(0, "start"), night.play(1), night.enter(1), night.play(1)
    return night


def restart(night, *songs):
    snapshot, night.show = night.show.snapshot(), Show(rigged(*songs or [HARBOUR]))
    return words(night.show.restore(snapshot))


def test_panic_cancels_what_waits_sends_the_safe_state_and_pauses():
    night = night_of(HARBOUR, safe=[MUTE, shot("/stop")])
    night.enter(0, "start")
    events = night.show.panic("key")
    assert [event.event for event in events] == ["panic", "pause", "action", "action"]
    assert words(events) == ["cc7=0", "/stop"]
    assert night.play(1) + night.enter(1) == []


@pytest.mark.parametrize("restarted", [False, True])
def test_resume_after_a_panic_brings_back_the_state_and_no_one_shot(restarted):
    night = in_second_section(safe=[MUTE])
    night.show.panic("osc"), night.show.panic("osc"), night.wait(1)
    if restarted:
        assert restart(night) == []
    assert night.resume() + night.play(1) == ["cc7=100", "preset 1", "cc69=2"]


def test_goto_after_a_panic_brings_back_what_an_earlier_song_had_set():
    night = in_second_section(HARBOUR, song([shot("/x")], name="Other"), safe=[MUTE])
    night.show.panic("osc")
    assert night.goto(0, song=1) == ["cc7=100", "preset 1", "cc69=2", "/x"]


def test_returning_device_gets_its_state_in_order_and_controls_wait_for_the_preset():
    night = night_of(HARBOUR)
    night.enter(0, "start"), night.play(1)
    assert words(night.show.send_again("amp")) == ["preset 1"]
    assert night.play(0.3) == ["cc69=1"]
    assert words(night.show.send_again("desk")) + words(night.show.send_again("tablet")) == []


def test_page_turns_that_were_dropped_are_made_up_once():
    engine = Engine(rigged(song([page(4)])), Cued())
    engine.start()
    assert words(engine.goto(0, 0)) == ["next"] * 3
    engine.turns_lost(2)
    assert words(engine.device_back("tablet")) + words(engine.device_back("tablet")) == ["next"] * 2


def test_screens_turn_back_though_the_app_never_got_its_turn():
    engine = Engine(rigged(song([page(1)], [page(2)])), Cued())
    engine.start(), engine.goto(0, 1), engine.turns_lost(1)
    events = engine.goto(0, 0)
    assert [event.page for event in events if event.event == "page"] == [1] and words(events) == []


def test_lamps_come_back_at_their_level_without_fading_up_from_dark():
    night = night_of(song([Action("lights", Dmx.to(1, 200, fade_s=5.0), "1")]))
    night.enter(0, "start"), night.play(6)
    assert [event.message for event in night.show.send_again("lights")] == [Dmx.to(1, 200)]


def test_scene_recall_brings_the_state_that_lies_on_it():
    scene = Action("desk", Osc("/scene"), "scene", resets=True)
    night = night_of(song([scene, Action("desk", Osc("/mute", preset=scene.message), "mute")], [scene], []))
    night.enter(0, "start"), night.show.stage.state.pop(("desk", "scene"))
    assert night.goto(0) == ["/scene", "/mute"]


def test_restart_sends_nothing_that_has_arrived_and_finding_the_player_is_no_cue():
    night = in_second_section()
    assert restart(night) == []
    assert night.enter(1, "repeat") + night.play(1) == []
    assert night.enter(2) == ["/c", "next"]


def test_restart_just_after_a_cue_sends_its_state_again_but_not_its_one_shot_or_page():
    night = night_of(HARBOUR)
    night.play(1, "waiting"), night.enter(0, "start")
    assert restart(night) == ["preset 1"]
    assert night.play(1) == ["cc69=1"]


def test_what_went_out_early_is_not_repeated_after_a_restart():
    night = in_second_section()
    assert night.predict(0.9) == ["/c", "next"]
    assert restart(night) + night.play(1, "unsure") + night.predict(1.2) + night.predict(0.5) + night.enter(2) == []


def test_restart_in_a_pause_owes_the_next_songs_standby_until_the_resume():
    songs = HARBOUR, song([], standby=[shot("/other")], name="Other")
    night = in_second_section(*songs)
    night.pause(), night.end()
    assert restart(night, *songs) == []
    assert night.resume() == ["/other"]


def test_edit_keeps_the_place_by_name_and_sends_only_the_edited_state():
    night = in_second_section()
    sections = (Section("new"), HARBOUR.sections[0], Section("b", (shot("/b2"), cc(5))))
    events = night.show.reload(rigged(song([], name="Opener"), replace(HARBOUR, sections=sections)))
    assert (words(events), night.show.song, night.show.section) == (["cc69=5"], 1, 2)


def test_edit_in_a_pause_sends_nothing_until_the_player_is_found():
    night = in_second_section()
    night.pause()
    edited = replace(HARBOUR, sections=(HARBOUR.sections[0], Section("renamed", (cc(5),))))
    assert words(night.show.reload(rigged(edited))) + night.resume() == []
    assert night.play(0.1) == ["cc69=5"]


def test_edit_leaves_an_early_page_turned_and_a_delay_running():
    late = song([shot("/late", delay_s=1)], [page(2, lead_s=1)])
    night = night_of(late)
    assert night.enter(0, "start") + night.predict(0.9) == ["next"]
    assert words(night.show.reload(rigged(late))) + night.predict(0.8) + night.enter(1) + night.play(1) == ["/late"]


def test_when_the_song_is_deleted_the_next_one_stands_by():
    other = song([], standby=[shot("/other")], name="Other")
    events = in_second_section(HARBOUR, other).show.reload(rigged(other))
    assert [type(event) for event in events] == [Standby, Send]


def test_stall_drops_stale_one_shots_and_sends_only_the_last_state():
    steps = [shot("/x", delay_s=1), cc(1, delay_s=1), cc(2, delay_s=2), shot("/fresh", delay_s=9.5)]
    night = night_of(song(steps))
    night.enter(0, "start")
    assert night.wait(10) == ["cc69=2", "/fresh"]


class Ending(Cued):
    """Takes three seconds of silence for the song's end."""

    def __init__(self, progress):
        super().__init__()
        self._progress = progress

    def hear(self, heard, time_s):
        return Belief(time_s, "following", 0, 0, self._progress, ended=0 if time_s > 4 else None)


@pytest.mark.parametrize(
    ("fall_db", "progress", "ends"), [(80, 0.4, False), (2, 0.4, True), (80, 0.95, True)], ids=["cut", "fade", "gate"]
)
def test_pulled_cable_does_not_end_the_song(fall_db, progress, ends):
    engine, events = Engine(rigged(song([])), Ending(progress)), []
    engine.start(), engine.goto(0, 0)
    for count in range(1, 200):
        heard = frame(count)
        heard.level_db[...] = max(0, 80 - fall_db * max(0, count - 40))
        events += engine.hear(heard, count / 43)
    assert any(isinstance(event, SongEnded) for event in events) == ends


def test_next_and_previous_walk_through_sections_and_standbys():
    engine, seen = Engine(rigged(song([], []), song([], name="Other")), Cued()), []
    engine.start()
    for forward in (True, False):
        while place := engine.neighbour(forward):
            seen.append(place)
            assert any(isinstance(event, Cue | Standby) for event in engine.goto(*place))
    assert seen == [(0, 0), (0, 1), (1, None), (1, 0), (1, None), (0, None)]
