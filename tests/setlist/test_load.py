import os
from pathlib import Path

import pytest

from bridge.errors import UserError
from bridge.setlist.actions import Control, Note, Osc, Page, Program, Sysex
from bridge.setlist.load import load_setlist
from bridge.setlist.model import Input, MidiLink, OscLink, PageTurner, Section, TempoOut
from tests.setlist.conftest import DEVICES, LABELS, SONG, with_verse

EXAMPLES = sorted(p for p in (Path(__file__).parents[2] / "setlists").glob("*.yaml") if "songs:" in p.read_text())
PAGES = "pages: {device: amp, next: {note: 62}, previous: {note: 60}%s}\n"


def verse(folder, *actions, **more):
    return folder.load(with_verse(*actions, **more)).songs[0].sections[0].actions


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_load(path):
    assert load_setlist(path).songs[0].sections


def test_every_label_is_a_section_and_the_name_comes_from_the_file(folder):
    setlist = folder.load(SONG)
    assert setlist.name == "show"
    assert setlist.songs[0].sections == (Section("verse"), Section("chorus"))
    assert setlist.songs[0].takes[0].file == folder.path / "take.wav"


@pytest.mark.parametrize(
    "action, message, slot",
    [
        ("desk: {send: /go}", Osc("/go"), None),
        ("desk: {send: /wash, args: 1, once: false}", Osc("/wash", (1,)), "osc /wash"),
        ("amp: {program: 12}", Program(2, 12), "program 2"),
        ("amp: {program: 0, bank: 0, bank_lsb: 3, channel: 16}", Program(16, 0, 0, 3), "program 16"),
        ("amp: {cc: 69, value: 0}", Control(2, 69, 0), "cc 2 69"),
        ("amp: {cc: 0x40, value: 127, once: yes}", Control(2, 64, 127), None),
        ("amp: {note: 60, velocity: 1, length: 250ms}", Note(2, 60, 1, 0.25), None),
        ("amp: {sysex: F0 7E 10 F7}", Sysex(b"\x7e\x10"), None),
        ("amp: {sysex: 0010}", Sysex(b"\x00\x10"), None),
        ("amp: {sysex: [0xF0, 126, 16, 0xF7]}", Sysex(b"\x7e\x10"), None),
        ("page: 3", Page(3), "page"),
    ],
)
def test_an_action_gives_its_message_and_slot(folder, action, message, slot):
    (loaded,) = verse(folder, action)
    assert (loaded.message, loaded.slot, loaded.where.line) == (message, slot, 7)


def test_osc_arguments_are_typed_by_their_spelling(folder):
    (action,) = verse(folder, 'desk: {send: /a, args: [1, 1.0, 0.50, -2, 010, amber, "7", "1.10", on, 1:30, ""]}')
    assert repr(action.message.args) == repr((1, 1.0, 0.5, -2, 10, "amber", "7", "1.10", "on", "1:30", ""))


def test_an_actions_lead_beats_its_devices_and_pages_have_their_own(folder):
    devices = "devices: {amp: {midi: Helix, lead: 300ms}}\n"
    written = ["amp: {program: 1}", "amp: {program: 1, lead: 0}", "page: 1", "{page: 2, lead: 3, delay: 1:30}"]
    actions = verse(folder, *written, devices=devices)
    assert [(a.lead_s, a.delay_s) for a in actions] == [(0.3, 0), (0, 0), (1.5, 0), (3, 90)]
    assert actions[2].device == ""


def test_pages_go_to_the_turner_with_its_lead(folder):
    setlist = folder.load(with_verse("page: 2", devices=DEVICES + PAGES % ", lead: 0.5s"))
    assert setlist.pages == PageTurner("amp", Note(2, 62), Note(2, 60))
    assert [(a.device, a.lead_s) for a in setlist.songs[0].sections[0].actions] == [("amp", 0.5)]


def test_a_device_may_be_called_delay(folder):
    (action,) = verse(folder, "delay: {program: 1, delay: 2s}", devices="devices: {delay: {midi: TimeLine}}\n")
    assert (action.device, action.delay_s) == ("delay", 2)


def test_a_song_takes_hints_beside_its_actions(folder):
    song = folder.load(
        DEVICES + SONG + "    transpose: -1\n    capo: 3\n    bpm: 92,5\n    standby: [page: 1]\n    sections:\n"
        "      verse: {repeat: yes, optional: true, threshold: 0, actions: [amp: {program: 1}]}\n"
        "      chorus: {open_ended: true, by_hand: on}\n"
    ).songs[0]
    first, second = song.sections
    assert (song.transpose, song.bpm, song.standby[0].lead_s) == (2, 92.5, 0)
    assert (first.repeats, first.optional, first.threshold, len(first.actions)) == (True, True, 0, 1)
    assert second == Section("chorus", open_ended=True, by_hand=True)


def test_a_name_that_was_numbered_speaks_for_all_unless_one_is_named(folder):
    folder.write("take.txt", "0.0 chorus\n5.0 chorus\n9.0 chorus\n")
    sections = folder.load(SONG + "    sections: {chorus 2: [page: 2], chorus: [page: 1]}").songs[0].sections
    assert [section.actions[0].message.number for section in sections] == [1, 2, 1]


@pytest.mark.parametrize(
    "device, link, tempo",
    [
        ("osc: 9000, tempo: {send: /bpm}", OscLink("127.0.0.1", 9000), TempoOut("osc", Osc("/bpm"))),
        ('osc: "[::1]:53000"', OscLink("::1", 53000), None),
        ("midi: 1979, tempo: clock", MidiLink("1979"), TempoOut("clock")),
        ("midi: a, channel: 3, tempo: {tap: {note: 1}}", MidiLink("a", 3), TempoOut("tap", Note(3, 1))),
    ],
)
def test_a_device_gives_its_link_and_tempo(folder, device, link, tempo):
    (loaded,) = folder.load(f"devices: {{it: {{{device}}}}}\n" + SONG).devices
    assert (loaded.link, loaded.tempo) == (link, tempo)


@pytest.mark.parametrize(
    "pedal, expected",
    [
        ("midi: FS-6, cc: 80", ("switch", 80, None)),
        ("midi: Piano, cc: 64", ("sustain", 64, None)),
        ("midi: Piano, kind: sustain, invert: true", ("sustain", 64, None)),
        ("midi: FS-6, cc: 0, kind: Latching", ("latching", 0, None)),
        ("midi: FS-6, note: 60, kind: momentary", ("note", 60, None)),
        ("midi: FS-6, program: any", ("program", None, None)),
        ("key: Page Down", ("key", None, "pagedown")),
        ("key: 1", ("key", None, "1")),
    ],
)
def test_a_pedals_kind_follows_from_what_it_sends(folder, pedal, expected):
    (loaded,) = folder.load(f"pedal: {{{pedal}}}\n" + SONG).pedals
    assert (loaded.kind, loaded.number, loaded.key) == expected


def test_input_settings_take_their_units(folder):
    setlist = folder.load(
        "input: {instrument: Bass, channel: 2, device: Scarlett, gain: -6 dB, latency: 12ms}\n" + SONG
    )
    assert setlist.input == Input("bass", 2, "Scarlett", -6, 0.012)


def test_a_rig_file_holds_devices_alone_or_more_of_the_stage(folder):
    folder.write("rig.yaml", "amp: {midi: Helix}\n")
    assert folder.load("devices: rig.yaml\n" + SONG).devices[0].where.file.name == "rig.yaml"
    folder.write("rig.yaml", DEVICES + "pedal: {key: up}\ninput: {channel: 3}\n")
    setlist = folder.load("devices: rig.yaml\ninput: {channel: 2}\n" + SONG)
    assert (len(setlist.devices), setlist.pedals[0].key, setlist.input.channel) == (2, "up", 2)


def test_paths_may_hold_anything_and_start_from_the_setlists_real_folder(folder, tmp_path_factory):
    take = folder.write("my takes/cafe\u0301, $1; live.wav", b"RIFF")
    real = folder.write("show.yaml", SONG.replace("take.wav", "'my takes\\caf\u00e9, $1; live.wav'"))
    link = tmp_path_factory.mktemp("elsewhere") / "link.yaml"
    link.symlink_to(real)
    assert load_setlist(link).songs[0].takes[0].file.samefile(take)


def test_later_takes_may_leave_sections_out_but_add_none(folder):
    text = SONG.replace("}]", "}, {file: take.wav, labels: two.txt}]")
    folder.write("two.txt", "3.0\tchorus\n")
    assert [len(take.labels) for take in folder.load(text).songs[0].takes] == [2, 1]
    folder.write("two.txt", "0.0\tverse\n3.0\tchrous\n")
    assert folder.mistake(text).startswith("two.txt:2: ") and folder.mistake(text).endswith('Did you mean "chorus"?')
    folder.write("take.txt", LABELS + "30.0\t40.0\tchorus\n")
    folder.write("two.txt", "3.0\tchorus\n")
    assert "which is which" in folder.mistake(text)


@pytest.mark.parametrize(
    "action, words",
    [
        ("anp: {program: 1}", 'Did you mean "amp"?'),
        ("pgae: 2", 'Did you mean "page"?'),
        ("amp: {progam: 1}", 'Did you mean "program"?'),
        ("amp: {program: 128}", "take one off"),
        ("amp: {program: 1.5}", "whole number"),
        ("amp: {program: 1, cc: 2}", "one for each"),
        ("amp: {program:1}", "space after the colon"),
        ("amp: {cc: 1}", 'needs "value"'),
        ("amp: {cc: 1, vaule: 2}", 'Did you mean "value"?'),
        ("amp: {note: C4}", "middle C is 60"),
        ("amp: {note: 1, delay: 500}", "500ms or 500s"),
        ("amp: {note: 1, delay: 0,5}", "a comma ends a value"),
        ("amp: {note: 1, delay: -1}", "from 0"),
        ("amp: {send: /go}", "is a MIDI device"),
        ("amp: {sysex: F0 80 F7}", "byte 80"),
        ("amp: {sysex: [F0]}", "for hex"),
        ("amp: {}", "needs one of"),
        ("amp: 12", "is not an action"),
        ("desk: {program: 1}", 'Use "send"'),
        ("desk: {send: go}", "starts with /"),
        ("desk: {send: /go 1}", '"args"'),
        ("desk: {send: /a, args: [3000000000]}", "too large"),
        ("desk: {send: /a, args: [1e99]}", "too large"),
        ("desk: {send: /a, args: [true]}", "Write 1"),
        ("desk: {send: /a, args: [[1]]}", "list or table"),
        ("page: 0", "from 1"),
        ("{page: 1, once: true}", "always state"),
        ("delay: 2s", "names no device"),
        ("program: 2", "inside a device's action"),
        ("repeat: true", "is a hint"),
    ],
)
def test_a_wrong_action_is_one_sentence_on_its_line(folder, action, words):
    told = folder.mistake(with_verse(action))
    assert told.startswith("show.yaml:7: ") and words in told


@pytest.mark.parametrize(
    "line, words",
    [
        ("version: 2\nnovelty: 1", "Update stagebridge"),
        ("devices: rig.yaml", "does not exist"),
        ("devices: {a: {osc: 127.0.0.1}}", "HOST:PORT"),
        ("devices: {a: {osc: '127.0.0.1:70000'}}", "65535"),
        ("devices: {a: {osc: '127.0.1:9000'}}", "no IP address"),
        ("devices: {a: {osc: 9000, tempo: clock}}", "clock is MIDI"),
        ("devices: {a: {midi: x, channel: 0}}", "from 1 to 16"),
        ("devices: {a: {sacn: 127.0.0.1, universe: 0}}", "counts from 1"),
        ("devices: {page: {midi: x}}", "another name"),
        ("pages: {device: tablet, next: {note: 1}, previous: {note: 2}}", 'no device "tablet"'),
        ("pages: {next: {note: 1}, previous: {note: 2}}", 'needs "device"'),
        ("pedal: {midi: FS-6}", "what it sends"),
        ("pedal: {cc: 80}", 'needs "midi"'),
        ("pedal: {midi: a, note: 1, kind: latching}", "cannot be of the kind"),
        ("pedal: {key: pagedwn}", 'Did you mean "pagedown"?'),
        ("pedal: [{midi: a, cc: 1}, {midi: A, cc: 1, channel: 2}]", "count twice"),
        ("input: {midi: Piano, gain: 3}", "audio input"),
        ("input: {latency: 12}", "250ms"),
    ],
)
def test_a_wrong_stage_is_one_sentence_on_its_line(folder, line, words):
    told = folder.mistake(f"{line}\n{SONG}")
    assert told.startswith("show.yaml:1: ") and words in told


def test_all_mistakes_come_at_once_in_order_and_cause_no_others(folder):
    told = folder.mistakes("""\
        devices: {amp: {mdi: Helix}}
        songs:
          - name: Harbour
            takes: [{file: tkae.wav, labels: take.txt}]
            sections:
              chrous:
                - amp: {program: 1}
                - page: x
          - name: harbour
            takes: take.wav
            sections: {anything: [page: 1]}
    """)
    assert [line.split(":")[1] for line in told] == ["1", "4", "6", "8", "9", "10"]
    assert told[1] == 'show.yaml:4: The take "tkae.wav" does not exist. Did you mean "take.wav"?'
    assert told[2] == 'show.yaml:6: "Harbour" has no section "chrous". Did you mean "chorus"?'


def test_a_missing_setlist_a_folder_and_a_pipe_are_refused_without_waiting(folder):
    os.mkfifo(folder.path / "pipe")
    for name, words in ("absent.yaml", "does not exist"), (".", "not a file"), ("pipe", "not a file"):
        with pytest.raises(UserError, match=words):
            load_setlist(folder.path / name)
    assert "not a file" in folder.mistake(SONG.replace("take.txt", "pipe"))


def test_a_plain_name_for_labels_that_hold_their_numbers_is_told_of_both(folder):
    song = "songs: [{name: A, takes: [{file: take.wav, labels: {verse 1: 0, verse 2: 1}}], sections: {verse: []}}]"
    assert 'as in "verse 1" and "verse 2"' in folder.mistake(song)
