import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.daemon.datagrams import BareNote, Goto, Hello, Junk, SetPause, read_datagram
from bridge.daemon.places import find_place
from bridge.errors import UserError
from bridge.setlist.model import Section
from tests.daemon.osc import osc
from tests.show.follower import datagram, frame
from tests.show.scripted import setlist, song


def bundle(*parts):
    return b"#bundle\0" + b"\xff" * 8 + b"".join(len(part).to_bytes(4, "big") + part for part in parts)


@pytest.mark.parametrize(
    ("data", "meanings"),
    [
        (osc("/stagebridge/hello"), [Hello()]),
        (osc("/stagebridge/pause"), [SetPause(True)]),
        (b"/stagebridge/pause\0\0", [SetPause(True)]),
        (osc("/stagebridge/resume", 1.0), [SetPause(False)]),
        (osc("/stagebridge/resume", 0.0), []),
        (osc("/stagebridge/note", 60), [BareNote(60)]),
        (osc("/stagebridge/note", 60.5, 100), [BareNote(60.5)]),
        (osc("/stagebridge/note", 0.0), []),
        (osc("/stagebridge/goto", "Café", "chorus", 2.0), [Goto(("Café", "chorus", "2"))]),
        (bundle(osc("/stagebridge/pause"), bundle(osc("/stagebridge/hello"))), [SetPause(True), Hello()]),
    ],
)
def test_commands_are_understood(data, meanings):
    assert read_datagram(data) == meanings


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"\xff" * 100,
        osc("/*"),
        osc("/stagebridge/paused"),
        osc("/stagebridge/note"),
        osc("/stagebridge/note", "C4"),
        osc("/stagebridge/note", float("nan")),
        osc("/stagebridge/note", 440.0),
        osc("/stagebridge/goto"),
        osc("/stagebridge/goto", "abc").replace(b"abc", b"\xff\xfe\xfd"),
        osc("/stagebridge/frame", 1.0),
        datagram(frame(1))[:-4],
        datagram(frame(float("nan"))),
        bundle() + b"\xff\xff\xff\xfc",
        bundle() + b"\0\0\0\0",
        bundle(bundle(bundle(bundle(bundle(osc("/stagebridge/pause")))))),
    ],
    ids=lambda data: repr(data[:40]),
)
def test_anything_else_is_junk(data):
    assert read_datagram(data) == [Junk()]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    st.sampled_from([osc("/stagebridge/goto", "Harbour", 2.0, 3), bundle(osc("/stagebridge/note", 60.0))]),
    st.integers(0, 48),
    st.binary(max_size=6),
    st.integers(0, 48),
)
def test_a_damaged_command_never_pauses_or_raises(data, at, damage, length):
    meanings = read_datagram((data[:at] + damage + data[at + len(damage) :])[:length])
    assert all(isinstance(meaning, Goto | BareNote | Junk) for meaning in meanings)


SONGS = setlist(
    song(Section("verse 1"), Section("chorus 2"), Section("2"), name="Night Train"),
    song(Section("intro"), name="1979"),
    song(Section("intro"), name="Night Train 2"),
)


@pytest.mark.parametrize(
    ("words", "place"),
    [
        (["Night Train", "chorus 2"], (0, 1)),
        (["Night", "Train", "chorus", "2"], (0, 1)),
        (["night_train", "Chorus-2"], (0, 1)),
        (["Night\\ Train", "chorus2"], (0, 1)),
        (["Night", "Train"], (0, None)),
        (["1979"], (1, None)),
        (["Night Train", "2"], (0, 2)),
        (["Night Train 2"], (2, None)),
    ],
)
def test_goto_finds_names_however_a_patch_spells_them(words, place):
    assert find_place(SONGS, words) == place


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["Night Train", "chrous 2"], 'no section "chrous 2". Did you mean "chorus 2"'),
        (["1978"], 'no song "1978". Did you mean "1979"'),
        (["Night", "Train", "2"], "more than one place"),
    ],
)
def test_goto_never_guesses(words, complaint):
    with pytest.raises(UserError, match=complaint):
        find_place(SONGS, words)
