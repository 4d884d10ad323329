"""A stored song database that is damaged in any way is built again, and never believed."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.setlist import store
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from tests.daemon.damage import fuzz
from tests.support.music import SHORT, write_show


class Stored:
    def __init__(self, folder):
        setlist = load_setlist(write_show(folder, [SHORT]))
        load_databases(setlist)
        self.song = setlist.songs[0]
        self.source, self.path = store.fingerprint(self.song), store._path(self.song)
        self.data, self.good = self.path.read_bytes(), store.read(self.song, self.source)
        # Nearly all of the file is plain numbers, so damage is aimed at what describes them too.
        heads = re.finditer(rb"(?s)PK[\x01-\x07][\x02-\x08].{40}|\x93NUMPY.{70}", self.data)
        self.heads = [at for head in heads for at in range(*head.span())]

    def __repr__(self):
        return "Stored"

    def is_refused_or_whole(self, data):
        self.path.write_bytes(data)
        read = store.read(self.song, self.source)
        return read is None or all(
            np.array_equal(value, getattr(read, name))
            and np.asarray(value).dtype == np.asarray(getattr(read, name)).dtype
            for name, value in vars(self.good).items()
        )


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return Stored(tmp_path_factory.mktemp("stored"))


@fuzz
@given(st.data())
def test_damaged_database_is_never_believed(stored, data):
    damaged = bytearray(stored.data)
    places = st.sampled_from(stored.heads) | st.integers(0, len(damaged) - 1)
    for at, byte in data.draw(
        st.lists(st.tuples(places, st.integers(0, 255) | st.integers(48, 57)), min_size=1, max_size=3)
    ):
        damaged[at] = byte
    assert stored.is_refused_or_whole(damaged[: data.draw(st.none() | st.integers(0, len(damaged)))])


def test_damage_that_makes_an_array_shorter_is_noticed(stored):
    """Such an array is not read to its end, where the archive would check its sum."""
    frames = len(stored.good.keys)
    shorter = stored.data.replace(b"'shape': (%d, " % frames, b"'shape': (%d, " % (frames - 100), 1)
    assert shorter != stored.data and len(shorter) == len(stored.data)
    assert stored.is_refused_or_whole(shorter)
