import pytest

from bridge.setlist.model import DmxLink
from tests.setlist.conftest import SONG, with_verse

LIGHTS = (
    "devices: {lights: {artnet: 127.0.0.1, fixtures: {par: {address: 1,"
    " channels: [Intensity, r, g, b, strobe, shutter],"
    " defaults: {shutter: 255}}, bar: {address: 010, channels: rgbw}, spot: {address: 512}},"
    " groups: {wash: [par, bar]}, looks: {solo: {spot: 50%}}}}\n"
)


def actions(folder, *written):
    text = with_verse(*(f"lights: {{{keys}}}" for keys in written), devices=LIGHTS)
    return folder.load(text).songs[0].sections[0].actions


@pytest.mark.parametrize(
    "written, expected",
    [
        (["channels: {1: 255, 010: 50%}"], {1: 255, 10: 128}),
        (["set: {par: red 20%}"], {1: 51, 2: 255, 3: 0, 4: 0, 6: 255}),
        (['set: {bar: "#ff8040"}'], {10: 191, 11: 64, 12: 0, 13: 64}),
        (["set: {bar: blue}", "set: {bar: 20%}"], {10: 0, 11: 0, 12: 51, 13: 0}),
        (["set: {bar: 20%}", "set: {bar: {colour: green}}"], {10: 0, 11: 51, 12: 0, 13: 0}),
        (["set: {par: {channels: {shutter: 9}}, all: off}"], {1: 0, 6: 9, 10: 0, 11: 0, 12: 0, 13: 0, 512: 0}),
        (["look: solo, channels: {5: 7}"], {1: 0, 5: 7, 6: 255, 10: 0, 11: 0, 12: 0, 13: 0, 512: 128}),
    ],
)
def test_lights_become_state_for_each_channel(folder, written, expected):
    loaded = actions(folder, *written)
    assert {action.message.channel: action.message.value for action in loaded} == expected
    assert all(action.slot == f"dmx {action.message.channel}" for action in loaded)


def test_a_strobe_or_shutter_does_not_fade(folder):
    fades = {action.message.channel: action.message.fade_s for action in actions(folder, "look: blackout, fade: 2s")}
    assert (fades[1], fades[5], fades[6], fades[10]) == (2, 0, 0, 2)


@pytest.mark.parametrize(
    "device, link",
    [
        ("artnet: 127.0.0.1, universe: 0", DmxLink("artnet", "127.0.0.1", 6454, 0)),
        ('sacn: "127.0.0.1:7", at_stop: dark', DmxLink("sacn", "127.0.0.1", 7, 1, dark_at_stop=True)),
        ("sacn: multicast, universe: 258, priority: 0", DmxLink("sacn", "239.255.1.2", 5568, 258, 0)),
    ],
)
def test_a_dmx_device_gives_its_link(folder, device, link):
    assert folder.load(f"devices: {{it: {{{device}}}}}\n" + SONG).devices[0].link == link


@pytest.mark.parametrize(
    "written, told",
    [
        ("channels: {0: 1}", "from 1 to 512"),
        ("channels: {1: 256}", "from 0 to 255"),
        ("channels: {1: 1, 01: 2}", "twice"),
        ("look: sollo", 'Did you mean "solo"?'),
        ("set: {wsh: red}", 'Did you mean "wash"?'),
        ("set: {par: ambre}", 'Did you mean "amber"?'),
        ("set: {par: 80}", "% sign"),
        ("set: {spot: red}", "only a level"),
        ("set: {par: {channels: {stobe: 1}}}", 'Did you mean "strobe"?'),
        ("par: red", '"set"'),
        ("fade: 2s", "changes no light"),
    ],
)
def test_a_wrong_lighting_action_is_one_sentence_on_its_line(folder, written, told):
    mistake = folder.mistake(with_verse(f"lights: {{{written}}}", devices=LIGHTS))
    assert mistake.startswith("show.yaml:7: ") and told in mistake


@pytest.mark.parametrize(
    "old, new, told",
    [
        ("address: 010", "address: 6", "both use channel 6"),
        ("address: 512", "address: 512, channels: rgb", "channel 514"),
        ("[par, bar]", "[par, wash]", "above this group"),
        ("{spot: 50%}", "{spott: 50%}", 'Did you mean "spot"?'),
        ("{spot: 50%}", "", "is empty"),
        ("{lights:", "{more: {artnet: 127.0.0.1}, lights:", "same universe"),
    ],
)
def test_a_wrong_lighting_rig_is_found_before_any_cue_uses_it(folder, old, new, told):
    assert told in folder.mistake(LIGHTS.replace(old, new) + SONG)


def test_a_colour_without_quotes_says_that_it_needs_them(folder):
    text = with_verse("lights:\n            set:\n              par: #ff0000", devices=LIGHTS)
    assert 'quotes: "#ff0000"' in folder.mistake(text)
