import contextlib
import json
import struct
import time
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.cli.lines import plain_line
from bridge.daemon import folders, logbook
from bridge.daemon.logbook import Logbook
from bridge.daemon.logformat import FIRST_LINE, _pack, pack_block, read_log
from bridge.errors import UserError
from bridge.show.engine import Engine
from bridge.show.events import Event, Warned
from bridge.show.records import Began, Heard
from bridge.show.replay import replay
from tests.daemon.damage import damaged, fuzz, with_odd_value
from tests.daemon.test_memory import SAVED, SHOW
from tests.show.follower import Cued, frame
from tests.support.jack import wait_until


def busy_night():
    engine, entries = Engine(SHOW, Cued()), []
    engine.journal = entries.append
    events = engine.start(SAVED.show) + engine.goto(0, 0) + engine.wait(0.5) + engine.hear(frame(1, loud=True), 1.0)
    engine.turns_lost(1)
    events += engine.device_back("tablet") + engine.panic("pedal") + engine.set_paused(False, "key")
    events += engine.reload(SHOW, Cued()) + engine.hear(frame(2), 1.1)
    return [*entries, Warned(1.1, "a warning")], events


ENTRIES, EVENTS = busy_night()
LOG = FIRST_LINE + pack_block(ENTRIES[:4]) + pack_block(ENTRIES[4:])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("log") / "night.showlog"


def replayed(path, data):
    path.write_bytes(data)
    engine, events = Engine(SHOW, Cued()), []
    for _, entry in read_log(path):
        events += [entry] if isinstance(entry, Event) else replay(engine, entry, Cued)
    assert all(line is None or line.isprintable() for line in map(plain_line, events))
    return events


def block_of(bodies):
    data = zlib.compress(b"".join(struct.pack(">cI", kind, len(body)) + body for kind, body in bodies))
    return FIRST_LINE + struct.pack(">I", len(data)) + data


def test_every_kind_of_record_replays_to_the_same_events(path):
    assert replayed(path, LOG) == [*EVENTS, ENTRIES[-1]]


def test_log_that_a_kill_cut_short_replays_as_far_as_it_goes(path):
    events = replayed(path, LOG[:-5])
    assert events and events == EVENTS[: len(events)]


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (FIRST_LINE, "empty"),
        (LOG.replace(b"log 1", b"log 2"), "another version"),
        (LOG[:-5] + b"junk!", "damaged after 1 s"),
        (FIRST_LINE + b"\xff\xff\xff\xff", "damaged"),
        (block_of([(b"R", bytes(1 << 25))]), "damaged"),
        (FIRST_LINE + pack_block(ENTRIES[1:]), "damaged"),
        (FIRST_LINE + pack_block([Began(None), Heard(frame(1), 2.0), Heard(frame(2), 1.0)]), "damaged"),
        (FIRST_LINE + pack_block([Began(None), Heard(frame(1, rate=0), 2.0)]), "damaged"),
    ],
    ids=["empty", "newer", "checksum", "length", "bomb", "no start", "time goes back", "no rate"],
)
def test_bad_log_gets_a_sentence(path, data, complaint):
    with pytest.raises(UserError, match=complaint):
        replayed(path, data)


@st.composite
def damaged_inside(draw):
    """Under a good checksum."""
    bodies = list(map(_pack, ENTRIES))
    at = draw(st.integers(0, len(bodies) - 1))
    kind, body = bodies[at]
    odd = with_odd_value(json.loads(body)).map(json.dumps).map(str.encode) if kind in b"RE" else damaged(body)
    bodies[at] = kind, draw(odd)
    return block_of(bodies)


@fuzz
@given(damaged(LOG) | damaged_inside())
def test_damaged_log_replays_or_gets_a_sentence(path, data):
    try:
        assert len(replayed(path, data)) < 25_000
    except UserError as error:
        assert error.problems[0].where.file == path


def test_logs_stay_within_their_limit_and_the_newest_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(logbook, "WRITE_EVERY_S", 0.001)
    folders.log_folder().mkdir()
    (folders.log_folder() / "notes.txt").write_text("not ours")
    noise, limit, sizes = np.random.default_rng(0), 200_000, []
    with contextlib.closing(Logbook(tmp_path / "show.yaml", limit, pytest.fail)) as log:
        log.add(Began(None))
        for count in range(1, 1001):
            heard = frame(count)
            heard.spectrum[:] = noise.random(len(heard.spectrum))
            log.add(Heard(heard, count))
            if count % 20 == 0:
                wait_until(lambda: not log._entries)
                time.sleep(0.01)
                sizes.append(sum(path.stat().st_size for path in folders.logs()))
                if log.wants_new_file(between_songs=False):
                    log.add(Began(SAVED.show, count))
    assert limit / 2 < max(sizes) <= limit
    times = [entry.time_s for path in folders.logs() for _, entry in read_log(path) if isinstance(entry, Heard)]
    assert times == list(range(int(times[0]), 1001)) and len(times) > 100
    assert (folders.log_folder() / "notes.txt").exists()


def test_stalled_disk_costs_the_log_a_gap_and_no_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(logbook, "WRITE_EVERY_S", 1000)
    with contextlib.closing(Logbook(tmp_path / "show.yaml", 10**9, pytest.fail)) as log:
        for entry in [Began(None), *[Heard(frame(1), 1.0)] * 2 * logbook.BEHIND]:
            log.add(entry)
        assert len(log._entries) == logbook.BEHIND and not log.wants_new_file(True)
    wait_until(lambda: log.wants_new_file(True))
