"""Whatever the files hold, the loader gives data that the devices can send, or plain sentences."""

import itertools
import os
import re

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bridge.devices import midi, osc
from bridge.errors import UserError
from bridge.setlist.actions import Dmx, Osc
from tests.setlist.conftest import SONG
from tests.setlist.test_labels import SAME_AS_CLEAN, SAME_AS_POINTS

fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 300)),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

FULL = """\
version: 1
name: Friday
devices:
  desk: {osc: "127.0.0.1:9000", tempo: {send: /bpm}}
  amp: {midi: Helix, channel: 1, lead: 20ms, tempo: {tap: {cc: 64, value: 127}}}
input: {instrument: guitar, channel: 1, gain: 3dB, latency: 5ms}
pedal: [{midi: FS-6, cc: 80, kind: latching, invert: no}, {key: left}]
pages: {device: amp, next: {note: 62}, previous: {sysex: [1, 2]}, lead: 1}
songs:
  - name: Harbour
    capo: 2
    takes:
      - {file: take.wav, labels: take.txt}
      - {file: take.wav, labels: {verse: 0:01, chorus: 5-9}}
    standby: &first
      - amp: {program: 12, bank: 1}
    sections:
      verse: *first
      chorus:
        repeat: true
        threshold: 0.5
        actions:
          - desk: {send: /wash, args: [1, 0.5, amber], once: false}
          - {page: 2, delay: 1s}
          - amp: {sysex: F0 01 F7}
"""
WORDS = re.split(r"([\w./-]+)", FULL)
ODD = [
    *["", "~", "[]", "{}", "[[]]", "{a: b}", "[a, b]", "*first", "<<", "!x", '""', '" "', "?", "#", "|", "nan", "."],
    *["-1", "1e99", "9" * 5000, "x" * 5000, '"\\0"', '"\\ud800"', '"\\UFFFFFFFF"', "!%ff a", "/", "..", "٣", "²"],
    *["any", "clock", "page", "\u200b", "take.txt", "show.yaml", "~nobody", "\\"],
]
GEAR = {
    "show.yaml": """\
devices: rig.yaml
groups: {lift: [{do: calm, delay: 1s}, amp: {snapshot: 2}]}
songs: [song.yaml, {from: song.yaml, name: Encore, sections: {chorus: [do: lift]}}]
""",
    "rig.yaml": """\
devices:
  amp: {model: helix, midi: Helix, options: {setlist: 2}, settle: 1s, tempo: auto}
  mixer: {model: mixer.yaml, osc: 127.0.0.1, transport: udp, reply_port: 9001, watch: on, names: {keys: 5}}
  pedal: {model: pedal.yaml, midi: Pedal, tempo: auto}
  lights:
    sacn: 127.0.0.1
    universe: 1
    fixtures:
      par: {address: 1, channels: [dimmer, red, green, blue, strobe], defaults: {strobe: 9}}
      bar: {address: 9}
    groups: {wash: [par, bar]}
    looks: {warm: {wash: amber 50%, par: {color: "#f80", level: 5%, channels: {strobe: 1}}}}
groups: {calm: [lights: {look: warm, set: {bar: off}, channels: {512: 255}, fade: 2s}]}
safe: [do: calm]
pages: {device: pedal}
""",
    "song.yaml": """\
name: Harbour
takes: [{file: take.wav, labels: take.txt}]
standby: [amp: {preset: 12B}, mixer: {levels: {keys: -6, 2: 3 over keys}, go: 1.10, fade: 1s}]
sections: {verse: [do: lift, mixer: {levels: {2: up 1}, list: 1}, pedal: {patch: 2A, loop: play, knob: {a: 5}}]}
""",
    "mixer.yaml": """\
title: Mixer
protocol: osc
ports: {udp: 9000}
law: {-90: 0, 10: 1}
query: {hello: {send: /hi, args: "{list}"}, ask: {send: /ping}, answer: /pong, reply_port: user, refusal: nope}
tempo: {send: /bpm}
options: {list: {whole: [1, 9], default: 1}}
words:
  levels: {each: {whole: [1, 8]}, value: {db: [-90, 10]}, message: {send: "[/{list}]/{n:02}", args: [1, "{value}"]}}
  go: {value: {text: cue}, message: {send: /go, args: "Cue {value}", release: 0}, slot: "{list}", state: yes}
""",
    "pedal.yaml": """\
extends: forscore
tap: {cc: 1, value: 2}
query: {ask: {sysex: F0 01 F7}, answer: F0 02}
words:
  patch: {value: {presets: 0A-9B}, message: [{program: "{value % 128}", bank: "{value // 128}"}], resets: yes}
  loop: {cases: {play: {note: 1, length: 1s}}}
  knob: {each: {choice: {a: 1}}, value: {number: [0, 9]}, message: {sysex: "{n} {value / 2:int}", checksum: xor}}
""",
}
GEAR_WORDS = {name: re.split(r"([\w./-]+)", text) for name, text in GEAR.items()}
ALL_WORDS = sorted({word for words in GEAR_WORDS.values() for word in words[1::2]})
SYNTAX = [bytes([byte]) for byte in b"\0\t\n\r \"',-.0:;[\\]{}#\x80\xff"]
splices = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 6), st.sampled_from(SYNTAX) | st.binary(max_size=4)),
    min_size=1,
    max_size=3,
)


def spliced(content, edits):
    data = content if isinstance(content, bytes) else content.encode()
    for place, length, insert in edits:
        at = place % (len(data) + 1)
        data = data[:at] + insert + data[at + length :]
    return data


def loads_soundly_or_refuses_plainly(folder, content):
    try:
        setlist = folder.load(content)
    except UserError as error:
        assert error.problems
        assert all(p.where and p.message.isprintable() and len(p.message) < 3000 for p in error.problems)
        return
    for song in setlist.songs:
        assert song.name and song.takes and song.sections
        assert [s.name for s in song.sections] == [label.section for label in song.takes[0].labels]
        for take in song.takes:
            assert len({label.section for label in take.labels}) == len(take.labels)
            assert all(0 <= a.start_s < a.end_s <= b.start_s for a, b in itertools.pairwise(take.labels))
        for action in itertools.chain(song.standby, *(section.actions for section in song.sections)):
            if isinstance(action.message, Dmx):
                assert 1 <= action.message.channel <= 512 and 0 <= action.message.value <= 255
            elif isinstance(action.message, Osc):
                assert len(osc.encode(action.message)) % 4 == 0
            else:
                assert all(max(data[1:].removesuffix(b"\xf7")) < 128 for data in midi.encode(action.message))


def test_the_setlist_that_is_fuzzed_is_sound(folder):
    assert len(folder.load(FULL).songs[0].sections[1].actions) == 3


@fuzz
@given(st.dictionaries(st.sampled_from(range(1, len(WORDS), 2)), st.sampled_from(ODD + WORDS[1::2]), max_size=2))
def test_a_setlist_with_words_swapped(folder, swaps):
    loads_soundly_or_refuses_plainly(folder, "".join(swaps.get(i, word) for i, word in enumerate(WORDS)).encode())


@fuzz
@given(splices)
def test_a_setlist_with_bytes_changed(folder, edits):
    loads_soundly_or_refuses_plainly(folder, spliced(FULL, edits))


@fuzz
@given(st.sampled_from([*SAME_AS_CLEAN.values(), *SAME_AS_POINTS.values()]), splices)
def test_labels_with_bytes_changed(folder, content, edits):
    folder.write("take.txt", spliced(content, edits))
    loads_soundly_or_refuses_plainly(folder, SONG)


def with_gear(folder, changed):
    files = GEAR | changed
    for name, content in files.items():
        folder.write(name, content)
    return (folder.path / "show.yaml").read_bytes()


def test_the_gear_that_is_fuzzed_is_sound(folder):
    assert len(folder.load(with_gear(folder, {})).songs[1].sections[0].actions) == 12


@fuzz
@given(st.sampled_from(list(GEAR)), st.data())
def test_a_rig_song_or_profile_with_words_swapped(folder, name, data):
    words = GEAR_WORDS[name]
    swaps = data.draw(
        st.dictionaries(st.sampled_from(range(1, len(words), 2)), st.sampled_from(ODD + ALL_WORDS), max_size=2)
    )
    loads_soundly_or_refuses_plainly(
        folder, with_gear(folder, {name: "".join(swaps.get(i, w) for i, w in enumerate(words))})
    )


@fuzz
@given(st.sampled_from(list(GEAR)), splices)
def test_a_rig_song_or_profile_with_bytes_changed(folder, name, edits):
    loads_soundly_or_refuses_plainly(folder, with_gear(folder, {name: spliced(GEAR[name], edits)}))
