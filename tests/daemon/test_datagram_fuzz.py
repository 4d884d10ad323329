"""Any datagram through the real loop and the real follower."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.cli.lines import plain_line
from bridge.daemon.datagrams import Junk, read_datagram
from bridge.daemon.listener import Listener
from bridge.daemon.loop import Loop
from bridge.ear.frame import VALUES
from bridge.follow.follower import Follower
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from bridge.show.engine import Engine
from bridge.show.jsonlines import event_line
from tests.daemon.damage import damaged, fuzz
from tests.daemon.osc import Peer, osc
from tests.daemon.test_datagrams import bundle
from tests.show.follower import datagram, frame
from tests.support.music import SHORT, write_show

ARGUMENT = st.one_of(
    st.integers(-(2**63) + 1, 2**63 - 1), st.floats(width=32), st.booleans(), st.none(), st.text(max_size=8)
)
NAMES = st.sampled_from(["Pebble", "chorus", "\x1b[2J", "\u202e"])
ADDRESS = st.sampled_from(["hello", "note", "pause", "resume", "goto", "panic", "next", "previous", "frame"])
COMMAND = st.builds(
    lambda name, args: osc(f"/stagebridge/{name}", *args), ADDRESS, st.lists(ARGUMENT | NAMES, max_size=3)
)
EXTREMES = st.sampled_from([0.0, 1e-45, 1.0, 100.0, 8000.0, 384000.0, 9.9e8, -1.0, math.nan])


@st.composite
def odd_frames(draw):
    made = frame(0)
    made.values[2:] = draw(EXTREMES)
    for at in draw(st.lists(st.integers(1, VALUES - 1), max_size=3)):
        made.values[at] = draw(EXTREMES)
    first, step = draw(st.sampled_from([1, 50, 16_777_216, 9.9e8])), draw(st.sampled_from([0, 1, 1e-3, 40]))
    counts = [first + step * n for n in range(draw(st.integers(1, 7)))]
    return [datagram(type(made)(np.concatenate([[count], made.values[1:]]))) for count in counts]


ONE = (
    COMMAND
    | COMMAND.flatmap(damaged)
    | st.lists(COMMAND, max_size=3).map(lambda parts: bundle(*parts)).flatmap(damaged)
)


@pytest.fixture(scope="module")
def show(tmp_path_factory):
    setlist = load_setlist(write_show(tmp_path_factory.mktemp("fuzz"), [SHORT]))
    return setlist, load_databases(setlist)


def run_loop(show, datagrams):
    engine, events = Engine(show[0], Follower(show[1])), []
    with contextlib.closing(Listener(0)) as listener, contextlib.closing(Peer()) as peer:
        loop = Loop(engine, listener, events.extend)
        loop.begin(None)
        for data in datagrams:
            peer.send(listener.port, data)
        loop.run(lambda: True)
    return engine, events


@pytest.mark.filterwarnings("error::RuntimeWarning")
@fuzz
@given(st.lists(ONE.map(lambda data: [data]) | odd_frames(), max_size=6))
def test_no_datagram_stops_the_loop_or_reaches_the_terminal_as_an_escape_code(show, groups):
    engine, events = run_loop(show, [data for group in groups for data in group])
    assert events[-1].event == "stop"
    assert [event.time for event in events] == sorted(event.time for event in events)
    assert all(event_line(event).isascii() and "\x1b" not in (plain_line(event) or "") for event in events)
    assert math.isfinite(engine.belief.confidence)


def test_bundle_or_goto_past_the_limits_is_junk():
    hello = osc("/stagebridge/hello")
    assert len(read_datagram(bundle(*[hello] * 64))) == 64
    assert read_datagram(bundle(*[hello] * 65)) == read_datagram(bundle(*[bundle(*[hello] * 9)] * 9)) == [Junk()]
    assert read_datagram(osc("/stagebridge/goto", *"a" * 65)) == [Junk()]
