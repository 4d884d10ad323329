import pytest

from tests.setlist.conftest import SONG, with_verse

MIXER = "devices: {mixer: {model: x32, osc: 127.0.0.1, names: {Keys: 5, lead guitar: 3, vocal-2: 2}}}\n"


def levels(*written):
    return with_verse(*(f"mixer: {{levels: {{{text}}}}}" for text in written), devices=MIXER)


@pytest.mark.parametrize(
    "level, db",
    [
        ("3 dB over the keys", -3),
        ("2.5dB under Keys", -8.5),
        ("keys + 3", -3),
        ("vocal-2 - 1 dB", -1),
        ("1 over 5", -5),
        ("same as keys", -6),
        ("up 2 dB", -18),
        ("down 80", -90),
        ("+3", 3),
        ("\N{MINUS SIGN}4 dB", -4),
    ],
)
def test_a_level_becomes_an_absolute_one(folder, level, db):
    setlist = folder.load(levels("keys: -6, vocal-2: 0, lead guitar: -20", f"lead guitar: {level}"))
    last = setlist.songs[0].sections[0].actions[-1]
    assert (last.message.address, last.message.db, last.slot) == ("/ch/03/mix/fader", db, "osc /ch/03/mix/fader")


def test_levels_in_one_action_refer_to_each_other_in_any_order(folder):
    actions = folder.load(levels("3: keys + 6, 5: 2 - 6, 2: 0")).songs[0].sections[0].actions
    assert [action.message.args for action in actions] == [(0.75,), (0.6,), (0.75,)]


def test_levels_build_in_playing_order_whatever_the_order_of_the_file(folder):
    folder.write("take.txt", "0.0 chorus\n5.0 verse\n9.0 chorus\n")
    song = "    standby: [mixer: {levels: {keys: -6}}]\n    sections:\n      verse: [mixer: {levels: {keys: -12}}]\n"
    setlist = folder.load(MIXER + SONG + song + "      chorus: [mixer: {levels: {3: keys + 3}, fade: 2s}]")
    faders = [section.actions[0].message for section in setlist.songs[0].sections]
    assert [(fader.db, fader.fade_s) for fader in faders] == [(-3, 2), (-12, 0), (-9, 2)]


@pytest.mark.parametrize(
    "written, told",
    [
        ("3: keys + 3", "not known here"),
        ("3: up 3", "not known here"),
        ("3: keys + 3, keys: lead guitar + 1", "depends on it"),
        ("3: keys + 3, keys: 9", "+12 dB"),
        ("3: keys + 3, keys: off", "is off"),
        ("3: kyes + 3", 'Did you mean "keys"?'),
        ("3: 11", "-90 to 10 dB"),
        ("3: 0, lead guitar: 1", "the same one"),
    ],
)
def test_a_wrong_level_is_one_sentence(folder, written, told):
    assert told in folder.mistake(levels(written))


def test_no_level_carries_over_a_scene_or_into_the_next_song(folder):
    actions = "mixer: {main: 0}", "mixer: {scene: 1}", "mixer: {main: up 1}"
    assert "not known" in folder.mistake(with_verse(*actions, devices=MIXER))
    second = SONG.removeprefix("songs:\n").replace("Harbour", "Two") + "    standby: [mixer: {main: up 1}]"
    assert "not known" in folder.mistake(with_verse(actions[0], devices=MIXER) + second)
