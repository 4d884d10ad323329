import contextlib
import threading
from dataclasses import replace

import pytest

from bridge.daemon.listener import Listener
from bridge.daemon.loop import Loop
from bridge.daemon.outbox import CAPACITY, Outbox
from bridge.devices.rig import Rig
from bridge.errors import UserError
from bridge.setlist.model import Device, OscLink
from bridge.show.engine import Engine
from bridge.show.events import Cue, Matches, Paused, Resumed, Stopped, Warned
from tests.daemon.osc import TIMEOUT_S, Peer, osc
from tests.show.follower import Cued, datagram, frame
from tests.show.scripted import setlist, shot, song


class Daemon:
    """The real loop, sockets and rig around a scripted follower. Its screen is blocked until it stops."""

    def __init__(self, stack):
        self.desk, self.patch = (stack.enter_context(contextlib.closing(Peer())) for _ in range(2))
        songs = setlist(song([shot("/a")], [shot("/b")], [shot("/c")], standby=[shot("/standby")]))
        songs = replace(songs, devices=(Device("desk", OscLink("127.0.0.1", self.desk.port)),))
        self._listener = stack.enter_context(contextlib.closing(Listener(0)))
        self.follower, self._events, self._unblock = Cued(), [], threading.Event()
        self._outbox = Outbox(lambda events: self._unblock.wait() and self._events.extend(events))
        self.loop = Loop(Engine(songs, self.follower), self._listener, self._outbox.put)
        self._rig = stack.enter_context(contextlib.closing(Rig(songs, self.loop.health)))
        self._rig.open()
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self.loop.run, args=(self._finished.is_set,))
        self._stack = stack

    def start(self):
        self.loop.forget_old_frames()
        self.loop.begin(self._rig)
        self._thread.start()
        self._stack.callback(self.finish)
        assert self.desk.receive() == ("/standby",)
        return self

    def send(self, *datagrams):
        for data in datagrams:
            self.patch.send(self._listener.port, data)

    def finish(self, kind=object):
        self._finished.set()
        self._thread.join(TIMEOUT_S)
        self._unblock.set()
        assert self._outbox.close(TIMEOUT_S)
        return [event for event in self._events if isinstance(event, kind)]


@pytest.fixture
def daemon():
    with contextlib.ExitStack() as stack:
        yield Daemon(stack)


def loud(count):
    return datagram(frame(count, loud=True))


def test_frames_become_actions_while_the_screen_is_blocked(daemon):
    daemon.start().send(loud(1), loud(1), datagram(frame(2)), loud(3))
    assert [daemon.desk.receive(), daemon.desk.receive()] == [("/a",), ("/b",)]
    assert [cue.section for cue in daemon.finish(Cue)] == ["a", "b"]


def test_hello_is_answered_to_its_sender(daemon):
    daemon.start().send(osc("/stagebridge/hello"))
    assert daemon.patch.receive() == ("/stagebridge/alive",)


def test_latest_of_pedal_key_and_osc_wins(daemon):
    daemon.start().send(osc("/stagebridge/pause"), osc("/stagebridge/hello"))
    daemon.patch.receive()
    daemon.loop.pedal("pause")
    daemon.loop.pedal("toggle", "key")
    daemon.loop.pedal("toggle")
    daemon.send(osc("/stagebridge/hello"))
    daemon.patch.receive()
    daemon.send(loud(1), osc("/stagebridge/resume"), osc("/stagebridge/hello"))
    daemon.patch.receive()
    changes = [(event.event, event.by) for event in daemon.finish(Paused | Resumed)]
    assert changes == [("pause", "osc"), ("resume", "key"), ("pause", "pedal"), ("resume", "osc")]
    assert daemon.desk.received() == []


def test_goto_acts_while_paused_and_a_misspelt_one_only_warns(daemon):
    gotos = [osc("/stagebridge/goto", *words) for words in (["Harbor", "b"], ["Harbour", "c"], ["harbour"])]
    daemon.start().send(osc("/stagebridge/pause"), *gotos)
    assert [daemon.desk.receive(), daemon.desk.receive()] == [("/c",), ("/standby",)]
    assert daemon.follower.told == ["pause", (0, 2), (0, None)]
    assert ['Did you mean "Harbour"' in event.message for event in daemon.finish(Warned)] == [True]


def test_junk_is_counted_and_dropped_with_one_warning(daemon):
    daemon.start().send(*[b"junk"] * 20, b"", loud(1))
    assert daemon.desk.receive() == ("/a",)
    assert len(daemon.finish(Warned)) == 1
    assert [(stop.frames, stop.junk) for stop in daemon.finish(Stopped)] == [(1, 21)]


def test_frames_from_before_the_start_are_dropped_but_a_pause_counts(daemon):
    daemon.send(loud(1), osc("/stagebridge/pause"), osc("/stagebridge/hello"))
    daemon.start().patch.receive()
    assert len(daemon.finish(Paused)) == 1
    assert daemon.follower.times == []


def test_every_frame_sent_before_the_end_is_heard(daemon):
    daemon.start().send(*[datagram(frame(count)) for count in range(1, 41)])
    assert daemon.finish(Stopped)[0].frames == 40


def test_busy_port_is_one_plain_sentence():
    with contextlib.closing(Listener(0)) as first, pytest.raises(UserError, match=f"{first.port} is in use.*--listen"):
        Listener(first.port)


def test_blocked_screen_loses_readings_but_no_cue():
    unblock, seen = threading.Event(), []
    outbox = Outbox(lambda events: unblock.wait() and seen.extend(events))
    for number in range(200):
        outbox.put([Cue(number, "Harbour", "a", "turn")])
        outbox.put([Matches(number, ())] * (CAPACITY // 100))
    assert not outbox.close(0.01)
    unblock.set()
    assert outbox.close(TIMEOUT_S)
    assert [event.time for event in seen if isinstance(event, Cue)] == list(range(200))
