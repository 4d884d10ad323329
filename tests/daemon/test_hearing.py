import mido
from pytest import approx

from bridge.daemon.hearing import Hearing
from bridge.ear.frame import FRAME_S
from bridge.setlist.model import Input, Setlist
from bridge.show.engine import Engine
from bridge.show.events import InputChanged, Send, Warned
from tests.show.follower import Cued, frame
from tests.show.scripted import setlist, shot, song


class Listening(Cued):
    def hear(self, frame, time_s):
        self.pitch = float(frame.pitches[0, 0])
        return super().hear(frame, time_s)


def hearing(**changes):
    follower = Listening()
    songs = setlist(song([], [shot("/late", delay_s=1)], *[[]] * 6))
    engine = Engine(Setlist(**{**vars(songs), **changes}), follower)
    return Hearing(engine, 0.0), engine, follower


def run_until(ear, end_s):
    events = []
    while ear.due_s <= end_s:
        events += ear.tick(ear.due_s)
    return events


def sources(events):
    return [event.source for event in events if isinstance(event, InputChanged)]


def test_bare_notes_count_only_while_no_frames_arrive():
    ear, _, follower = hearing()
    assert sources(ear.frame(frame(1), 0.0) + ear.bare_note(60, 0.01) + run_until(ear, 0.4)) == ["pd"]
    assert len(follower.times) == 1
    assert sources(run_until(ear, 1.0) + ear.bare_note(64, 1.0) + run_until(ear, 1.03)) == ["none", "notes"]
    assert follower.pitch == 64
    assert sources(ear.frame(frame(2), 1.04) + run_until(ear, 1.3)) == ["pd"]
    assert follower.times == approx([FRAME_S, 2 * FRAME_S, 3 * FRAME_S])


def test_note_frames_keep_real_time_through_a_stall_without_a_burst():
    ear, _, follower = hearing(input=Input(midi="Piano"))
    ear.start()
    run_until(ear, 1.0)
    ear.tick(5.0)
    assert ear.due_s > 5.0
    assert len(follower.times) == 44
    assert follower.times[-1] == approx(5.0, abs=FRAME_S)


def test_keyboard_is_heard_and_pds_frames_are_then_left_out():
    ear, _, follower = hearing(input=Input(midi="Piano"))
    assert sources(ear.start() + ear.frame(frame(1), 0.0)) == ["keyboard"]
    ear.keyboard(mido.Message("note_on", note=67, velocity=40))
    ear.keyboard(mido.Message("note_on", note=36, velocity=127, channel=9))
    run_until(ear, 0.03)
    assert follower.pitch == 67


def test_delayed_action_fires_with_no_input_at_all():
    ear, engine, _ = hearing()
    engine.goto(0, 1)
    assert run_until(ear, 0.95) == []
    assert [type(event) for event in run_until(ear, 1.05)] == [Send]


def test_unusual_rate_is_told_once():
    for rate, expected in ((48000, 0), (96000, 1)):
        ear, _, _ = hearing()
        events = [event for count in (1, 2, 3) for event in ear.frame(frame(count, rate=rate), 0.0)]
        assert len([e for e in events if isinstance(e, Warned) and "96000 Hz" in e.message]) == expected


def test_notes_in_a_stale_backlog_do_not_make_its_frames_count():
    ear, _, follower = hearing()
    ear.frame(frame(1), 0.0), run_until(ear, 5.0), ear.bare_note(60, 5.0)
    for count in range(2, 100):
        wall_s = 5.0 + count / 1000
        ear.frame(frame(count), wall_s), ear.bare_note(62, wall_s), run_until(ear, wall_s)
    assert follower.times == [FRAME_S]
