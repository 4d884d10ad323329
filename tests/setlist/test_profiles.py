"""Each profile against the examples in its device's documents. OSC is read back from its bytes by another library."""

import pytest
from pythonosc.osc_message import OscMessage

from bridge.devices import midi, osc
from bridge.setlist.actions import Control, Note, Osc, Press
from bridge.setlist.model import OscLink, PageTurner, TempoOut
from bridge.setlist.profiles.library import list_profiles
from tests.setlist.conftest import SONG, with_verse

MIDI = [
    ("helix", "preset: 01A", "C0 00"),
    ("helix", "snapshot: 2, preset: 12b", "C0 2D B0 45 01"),
    ("helix", "preset: 32D, setlist: 8", "B0 20 07 C0 7F"),
    ("helix", "footswitch: 7, expression: {3: 64}", "B0 36 7F B0 03 40"),
    ("helix", "looper: record, tap: true, tuner: true", "B0 3C 7F B0 40 7F B0 44 7F"),
    ("helix", "looper: stop", "B0 3D 00"),
    ("hx-stomp", "preset: 42C, snapshot: 3, bypass: on", "C0 7D B0 45 02 B0 46 00"),
    ("hx-stomp", "next_snapshot: true, footswitch: 5", "B0 45 08 B0 35 7F"),
    ("hx-stomp-xl", "snapshot: 4", "B0 45 03"),
    ("axe-fx-3", "scene: 2", "F0 00 01 74 10 0C 01 18 F7"),
    ("axe-fx-3", "preset: 130", "B0 00 01 C0 02"),
    ("axe-fx-3", "bpm: 140", "F0 00 01 74 10 14 0C 01 0C F7"),
    ("axe-fx-3", "tuner: on", "F0 00 01 74 10 11 01 05 F7"),
    ("fm3", "scene: 2", "F0 00 01 74 11 0C 01 19 F7"),
    ("kemper", "performance: 2, slot: 5", "B0 20 00 C0 09"),
    ("kemper", "performance: 26, slot: 3", "B0 20 00 C0 7F"),
    ("kemper", "performance: 125, slot: 5", "B0 20 04 C0 70"),
    ("kemper", "modules: {A: on, delay: off}, with_tails: {reverb: off}", "B0 11 01 B0 1A 00 B0 1D 00"),
    ("kemper", "tap: true, morph: 127", "B0 1E 00 B0 0B 7F"),
    ("quad-cortex", "preset: 9D, setlist: 1, scene: H", "B0 00 00 B0 20 01 C0 43 B0 2B 07"),
    ("quad-cortex", "preset: 17A, footswitch: H", "B0 00 01 C0 00 B0 2A 7F"),
    ("quad-cortex", "preset: 17A, upper_offset: 1", "B0 00 01 C0 01"),
    ("timeline", "preset: 00A, bypass: on", "B0 00 00 C0 00 B0 66 00"),
    ("timeline", "preset: 63B, mix: 9, looper: play", "B0 00 00 C0 7F B0 0E 09 B0 56 7F"),
    ("timeline", "preset: 64A", "B0 00 01 C0 00"),
    ("bigsky", "preset: 42B, hold: on, mix: 1", "B0 00 00 C0 7F B0 61 7F B0 0F 01"),
    ("bigsky", "preset: 85B", "B0 00 02 C0 00"),
    ("forscore", "open: 7, next: true", "C0 07 90 3E 64"),
    ("mobilesheets", "previous: true, previous_note: 1", "90 01 64"),
    ("msc", "cue: 12.5, list: 2, device: 1, format: lighting", "F0 7F 01 02 01 01 31 32 2E 35 00 32 F7"),
    ("msc", "stop: true", "F0 7F 7F 02 7F 02 F7"),
    ("msc", "load: 1.10, list: 2, path: 3, format: sound", "F0 7F 7F 02 10 05 31 2E 31 30 00 32 00 33 F7"),
    ("msc", "go_off: 1, path: 3, format: video", "F0 7F 7F 02 30 0B 31 F7"),
    ("msc", "macro: 9, all_off: true", "F0 7F 7F 02 7F 07 09 F7 F0 7F 7F 02 7F 08 F7"),
]
OSC = [
    ("x32", "levels: {1: 0, 32: off}", [("/ch/01/mix/fader", 0.75), ("/ch/32/mix/fader", 0.0)]),
    ("x32", "main: -10, dcas: {8: +10 dB}", [("/main/st/mix/fader", 0.5), ("/dca/8/fader", 1.0)]),
    ("x32", "sends: {3: -30}, bus: 2", [("/ch/03/mix/02/level", 0.25)]),
    ("x32", "buses: {1: -40}, returns: {8: -20}", [("/bus/01/mix/fader", 0.1875), ("/fxrtn/08/mix/fader", 0.375)]),
    ("x32", "mute: {1: on}, mute_groups: {6: true}", [("/ch/01/mix/on", 0), ("/config/mute/6", 1)]),
    ("m32", "snippet: 99, scene: 0", [("/-action/goscene", 0), ("/-action/gosnippet", 99)]),
    ("x-air", "snapshot: 64, main: -75", [("/-snap/load", 64), ("/lr/mix/fader", 0.03125)]),
    ("x-air", "buses: {6: 0}, return_mute: {4: off}", [("/bus/6/mix/fader", 0.75), ("/rtn/4/mix/on", 1)]),
    ("qlab", "cue: 1.10, panic: true", [("/cue/1.10/start",), ("/panic",)]),
    ("qlab", "go: true, workspace: A-1", [("/workspace/A-1/go",)]),
    ("eos", 'cue: "1.10", list: 2, macro: 5', [("/eos/cue/2/1.10/fire",), ("/eos/macro/fire", 5)]),
    ("eos", "subs: {1: 1}, channels: {7: 75}", [("/eos/sub/1", 1.0), ("/eos/chan/7", 75.0)]),
    ("eos", 'go: true, command: "Chan 1 At 75#"', [("/eos/key/go_0",), ("/eos/newcmd", "Chan 1 At 75#")]),
    ("grandma3", "go: 402, cue: 5", [("/cmd", "Go+ Exec 402"), ("/cmd", "Goto Sequence 1 Cue 5")]),
    ("grandma3", "faders: {201: 50}, prefix: gma3", [("/gma3/Page1/Fader201", 50)]),
    ("grandma3", "key: 201", [("/Page1/Key201", 1), ("/Page1/Key201", 0)]),
    ("qlcplus", "button: red, sliders: {front: 1}", [("/red", 1.0), ("/red", 0.0), ("/front", 1.0)]),
    ("resolume", "clip: 3, layer: 2", [("/composition/layers/2/clips/3/connect", n) for n in (1, 0)]),
    ("resolume", "opacity: {1: 0.5}", [("/composition/layers/1/video/opacity", 0.5)]),
    ("resolume", "bpm: 140, tempo_low: 20, tempo_span: 480", [("/composition/tempocontroller/tempo", 0.25)]),
    ("ableton-live", "scene: 1, clips: {2: 3}", [("/live/scene/fire", 0), ("/live/clip/fire", 1, 2)]),
    ("ableton-live", "bpm: 120, mute: {1: on}", [("/live/song/set/tempo", 120.0), ("/live/track/set/mute", 0, 1)]),
    ("reaper", "marker: 2, levels: {3: -6}", [("/marker", 2), ("/track/3/volume/db", -6.0)]),
    ("stagebridge-effects", "drive: 1, delay_time: 375", [("/drive", 1.0), ("/delay/time", 375.0)]),
    ("stagebridge-effects", "levels: {4: off}, master: 0", [("/ch/4/level", -90.0), ("/master", 0.0)]),
]
MINE = 'title: Mine\nprotocol: midi\nwords:\n  boost: {value: {whole: [0, 9]}, message: {cc: 20, value: "%s"}}\n'


def rig(model, more=""):
    is_osc = model in {name for name, _, _ in OSC}
    return f"devices: {{it: {{model: {model}, {'osc: 127.0.0.1' if is_osc else 'midi: It'}, {more}}}}}\n"


def said(folder, model, words, more=""):
    return folder.load(with_verse(f"it: {{{words}}}", devices=rig(model, more))).songs[0].sections[0].actions


def test_every_profile_has_an_example():
    assert {profile.model for profile in list_profiles()} == {model for model, _, _ in MIDI + OSC}


@pytest.mark.parametrize("model, words, expected", MIDI)
def test_midi_words_give_the_documented_bytes(folder, model, words, expected):
    sent = b"".join(data for action in said(folder, model, words) for data in midi.encode(action.message))
    assert sent.hex(" ").upper() == expected


@pytest.mark.parametrize("model, words, expected", OSC)
def test_osc_words_give_the_documented_addresses_and_types(folder, model, words, expected):
    messages = []
    for message in (action.message for action in said(folder, model, words)):
        messages += [message, Osc(message.address, message.release)] if isinstance(message, Press) else [message]
    read = [OscMessage(osc.encode(message)) for message in messages]
    assert repr([(message.address, *message.params) for message in read]) == repr(expected)


@pytest.mark.parametrize(
    "model, expected",
    [
        ("eos", "2F 65 6F 73 2F 70 69 6E 67 00 00 00 2C 00 00 00"),
        ("helix", "F0 7E 7F 06 01 F7"),
        ("axe-fx-3", "F0 00 01 74 10 0C 7F 66 F7"),
        ("fm3", "F0 00 01 74 11 0C 7F 67 F7"),
        ("kemper", "F0 00 20 33 02 7F 43 00 00 01 F7"),
    ],
)
def test_a_query_is_the_documented_one(folder, model, expected):
    ask = folder.load(rig(model) + SONG).devices[0].query.ask
    assert (osc.encode(ask) if isinstance(ask, Osc) else midi.encode(ask)[0]) == bytes.fromhex(expected)


@pytest.mark.parametrize(
    "model, more, port, transport, reply_port",
    [
        ("x32", "", 10023, "udp", None),
        ("x-air", "", 10024, "udp", None),
        ("qlab", "", 53000, "tcp-slip", None),
        ("qlab", "transport: udp", 53000, "udp", 53001),
        ("eos", "", 3032, "tcp-length", None),
        ("eos", "transport: tcp-slip", 3037, "tcp-slip", None),
        ("eos", "transport: udp", 8000, "udp", "not asked"),
        ("eos", "transport: udp, reply_port: 8001", 8000, "udp", 8001),
        ("ableton-live", "", 11000, "udp", 11001),
        ("stagebridge-effects", "", 9410, "udp", None),
    ],
)
def test_a_model_knows_its_ports(folder, model, more, port, transport, reply_port):
    (device,) = folder.load(rig(model, more) + SONG).devices
    assert device.link == OscLink("127.0.0.1", port, transport)
    assert (device.query.reply_port if device.query else "not asked") == reply_port


@pytest.mark.parametrize(
    "model, words",
    [
        ("helix", "footswitch: 1, tuner: true, tap: true, looper: play"),
        ("hx-stomp", "next_snapshot: true"),
        ("qlab", "go: true, cue: 1, skip: true"),
        ("eos", "go: true, macro: 1, command: x"),
        ("msc", "go: true, cue: 1"),
        ("reaper", "play: true, click: true"),
        ("qlcplus", "button: a"),
    ],
)
def test_toggles_and_goes_are_never_state(folder, model, words):
    assert {action.slot for action in said(folder, model, words)} == {None}


@pytest.mark.parametrize(
    "model, first, second, same",
    [
        ("eos", "cue: 1", "cue: 2", True),
        ("eos", "cue: 1", "cue: 1, list: 2", False),
        ("helix", "snapshot: 1", "cc: 69, value: 3", True),
        ("axe-fx-3", "scene: 1", "tuner: on", False),
        ("ableton-live", "mute: {1: on}", "mute: {2: on}", False),
        ("kemper", "modules: {delay: on}", "with_tails: {delay: off}", True),
        ("stagebridge-effects", "bpm: 90", "delay_time: 100", True),
    ],
)
def test_state_replaces_only_state_for_the_same_thing(folder, model, first, second, same):
    (a,), (b,) = said(folder, model, first), said(folder, model, second)
    assert a.slot and b.slot and (a.slot == b.slot) == same


def test_a_model_brings_its_tempo_and_page_turns_on_the_devices_channel(folder):
    assert folder.load(rig("kemper", "channel: 3, tempo: auto") + SONG).devices[0].tempo == TempoOut(
        "tap", Control(3, 30, 0)
    )
    setlist = folder.load(rig("forscore", "options: {next_note: 1}") + "pages: {device: it}\n" + SONG)
    assert setlist.pages == PageTurner("it", Note(1, 1), Note(1, 60))


@pytest.mark.parametrize(
    "model, words, told",
    [
        ("helix", "preset: 33A", "01A to 32D"),
        ("helix", "preset: 12", "01A to 32D"),
        ("helix", "snapshot: 0", "from 1 to 8"),
        ("helix", "snapshott: 1", 'Did you mean "snapshot"?'),
        ("helix", "setlist: 2", 'goes with "preset"'),
        ("helix", "snapshot: 1, fade: 1s", "can fade"),
        ("helix", "tuner: off", "takes no value"),
        ("helix", "preset: 1A, cc: 1, value: 2", "Write two"),
        ("helix", "", "says nothing"),
        ("x32", "sends: {1: 0}", 'needs "bus"'),
        ("x32", "mute: {33: on}", "from 1 to 32"),
        ("qlab", 'cue: "*"', "no spaces"),
        ("msc", "cue: intro", "cue number"),
    ],
)
def test_a_wrong_word_is_one_sentence_on_its_line(folder, model, words, told):
    mistake = folder.mistake(with_verse(f"it: {{{words}}}", devices=rig(model)))
    assert mistake.startswith("show.yaml:7: ") and told in mistake


@pytest.mark.parametrize(
    "device, told",
    [
        ("model: helics, midi: a", 'Did you mean "helix"?'),
        ("model: X32, midi: a", 'is for "osc"'),
        ("model: Quad Cortex, midi: a, options: {setlst: 1}", 'Did you mean "setlist"?'),
        ("model: eos, osc: 127.0.0.1, transport: udp, watch: true", "reply_port"),
        ("midi: a, tempo: auto", "no profile"),
        ("osc: 9000, names: {a: 1}", '"model"'),
    ],
)
def test_a_wrong_model_is_one_sentence(folder, device, told):
    assert told in folder.mistake(f"devices: {{it: {{{device}}}}}\n" + SONG)


def test_a_users_profile_changes_a_shipped_one_and_is_listed_for_reloading(folder):
    mine = folder.write(
        "gear/mine.yaml", "extends: helix\nwords: {snapshot: {message: [{cc: 1, value: 2}, {note: 3}]}}"
    )
    setlist = folder.load(with_verse("it: {snapshot: true, preset: 1B}", devices=rig("gear/mine.yaml")))
    assert [midi.encode(a.message)[0].hex() for a in setlist.songs[0].sections[0].actions] == [
        "c001",
        "b00102",
        "900364",
    ]
    assert {mine, folder.path / "show.yaml", folder.path / "take.txt"} < set(setlist.files)


@pytest.mark.parametrize(
    "sum_, value", [("{value * 2 + 1}", 7), ("{-(1 - value) * 10 % 7}", 6), ("{value / 4:int}", 1)]
)
def test_a_template_does_arithmetic(folder, sum_, value):
    folder.write("mine.yaml", MINE % sum_)
    assert said(folder, "mine.yaml", "boost: 3")[0].message == Control(1, 20, value)


@pytest.mark.parametrize(
    "template, told",
    [
        *((text, "not a sum") for text in ("{value.__class__}", "{open(value)}", "{value[0]}", "{9 ** 9 ** 9}", "{}")),
        *((text, "not a sum") for text in ("{value!r}", "{'a' * 9}", "{1if 1else 2}", "{" + "(" * 99 + "}")),
        ("{value:>999999999}", "no way to write"),
        ("{vlaue}", 'Did you mean "value"?'),
        ("{value", "partner"),
        ("{1 // (value - 3)}", "divides by zero"),
        ("{value * 100}", "from 0 to 127"),
    ],
)
def test_a_template_does_nothing_else(folder, template, told):
    folder.write("mine.yaml", MINE % template)
    assert told in folder.mistake(with_verse("it: {boost: 3}", devices=rig("mine.yaml")))


def test_profiles_that_extend_each_other_are_refused(folder):
    folder.write("a.yaml", "extends: b.yaml")
    folder.write("b.yaml", "extends: ./a.yaml")
    assert folder.mistake(rig("a.yaml") + SONG).startswith("b.yaml:1: This profile extends itself")
