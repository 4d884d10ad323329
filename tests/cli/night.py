"""A show with gear that can fail, for the tests of the night."""

import contextlib
import time

import pytest

from bridge.ear.batch import analyse_file
from bridge.ear.frame import Frames
from tests.cli.command import variant
from tests.daemon.osc import Peer, osc
from tests.show.follower import datagram
from tests.support.faulty import Gear
from tests.support.jack import wait_until
from tests.support.music import SHORT


class Venue(contextlib.ExitStack):
    """Section n sends the desk the one-shot /cue n and the state /look n, and is on page n + 1."""

    def __init__(self, pebble, folder):
        super().__init__()
        self._pebble, self._folder = pebble, folder
        self.peer = self.enter_context(contextlib.closing(Peer()))
        self.desk, self.tablet = self.gear(), self.gear(tcp=True)

    def gear(self, tcp=False):
        return self.enter_context(contextlib.closing(Gear(tcp)))

    def setlist(self, more=lambda number: [], devices=None, hints=None, **top_level):
        sections = {
            name: {
                "actions": [
                    {"desk": {"send": "/cue", "args": [n]}},
                    {"desk": {"send": "/look", "args": [n], "once": False}},
                    {"page": n + 1, "lead": 0},
                    *more(n),
                ],
                **(hints or {}),
            }
            for n, name in enumerate(SHORT.form, 1)
        }
        tablet = {"osc": self.tablet.address, "transport": "tcp-slip"}
        return variant(
            self._pebble,
            self._folder,
            {"standby": [{"desk": {"send": "/cue", "args": [0]}}], "sections": sections},
            devices={"desk": {"osc": self.desk.address}, "tablet": tablet, **(devices or {})},
            pages={"device": "tablet", "next": {"send": "/next"}, "previous": {"send": "/previous"}},
            **top_level,
        )

    @property
    def cues(self):
        return [number for (number,) in self.desk.got("/cue")]

    @property
    def turns(self):
        return [address for _, address, _ in self.tablet.heard]

    def goto(self, show, section):
        count = len(show.of("section"))
        show.tell(self.peer, "goto", SHORT.name, section)
        wait_until(lambda: len(show.of("section")) > count, f"the go-to {section}")

    def catch_up(self, show):
        """Returns once the daemon has dealt with every datagram before."""
        self.peer.received()
        self.peer.send(show.port, osc("/stagebridge/hello"))
        assert self.peer.receive() == ("/stagebridge/alive",)

    def send_frames(self, show, datagrams):
        """Faster than Pd, and below the limit."""
        for number, data in enumerate(datagrams):
            self.peer.send(show.port, data)
            if number % 40 == 39:
                self.catch_up(show)
        self.catch_up(show)

    def settle(self, condition):
        """Waits for it, and a moment more for anything that should not come."""
        wait_until(condition)
        time.sleep(0.3)
        assert condition()


@pytest.fixture
def venue(pebble, tmp_path):
    with Venue(pebble, tmp_path) as made:
        yield made


@pytest.fixture(scope="session")
def datagrams(night):
    """The gig, as Pd would send it."""
    return [datagram(Frames(values)) for values in analyse_file(night[1]).values]
