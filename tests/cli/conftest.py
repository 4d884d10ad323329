import contextlib

import pytest

from tests.cli.night import datagrams, venue  # noqa: F401 - the fixtures
from tests.daemon.osc import Peer
from tests.support.jack import jack  # noqa: F401 - the fixture
from tests.support.music import SHORT, gig, write_show


@pytest.fixture(scope="session")
def pebble(tmp_path_factory):
    """A setlist of one short song, with no gear."""
    return write_show(tmp_path_factory.mktemp("pebble"), [SHORT])


@pytest.fixture(scope="session")
def night(tmp_path_factory):
    """That song at a gig: the performance, and its recording."""
    performance = gig(SHORT)
    return performance, performance.write(tmp_path_factory.mktemp("night") / "gig.wav")


@pytest.fixture
def desk():
    with contextlib.closing(Peer()) as peer:
        yield peer
