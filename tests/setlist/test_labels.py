# ruff: noqa: RUF001 - names in other scripts are the point
import io

import mido
import pytest

from bridge.setlist.model import Label
from tests.setlist.conftest import SONG

REGIONS = (Label("couplet é", 0, 10), Label("chorus", 10, 83.5), Label("outro", 83.5, 90))
POINTS = (*REGIONS[:2], Label("outro", 83.5, None))
CLEAN = "0.000000\t10.000000\tcouplet é\n10.000000\t83.500000\tchorus\n83.500000\t90.000000\toutro\n"
HEADER = "#,Name,Start,End,Length\n"


def labels(folder, content):
    folder.write("take.txt", content)
    return folder.load(SONG).songs[0].takes[0].labels


def midi(*tracks, **settings):
    out = io.BytesIO()
    mido.MidiFile(tracks=[mido.MidiTrack(track) for track in tracks], **settings).save(file=out)
    return out.getvalue()


def marker(text, ticks, kind="marker"):
    return mido.MetaMessage(kind, text=text, time=ticks)


def song_as_midi(charset="utf-8", kind="marker"):
    """120 BPM for 10 s and then 60, with the tempo in another track than the markers."""
    notes = [mido.Message("note_on", note=60), mido.Message("note_on", note=6, time=9), mido.Message("program_change")]
    marks = [marker("couplet é", 0, kind), marker("chorus", 9600, kind), marker("outro", 35280, kind)]
    tempo = [mido.Message("sysex", data=[6, 1]), mido.MetaMessage("set_tempo", tempo=1_000_000, time=9600)]
    return midi(marks, notes, tempo, charset=charset)


SAME_AS_CLEAN = {
    "clean": CLEAN,
    "crlf and blank lines": "\r\n" + CLEAN.replace("\n", "\r\n\r\n"),
    "decimal commas": CLEAN.replace(".", ","),
    "frequencies": CLEAN.replace("\n", "\n\\\t100.0\t2000.0\n"),
    "several tracks": "".join(reversed(CLEAN.splitlines(True))) + CLEAN,
    "spaces for tabs": CLEAN.replace("\t", "  "),
    "spaces and commas": CLEAN.replace("\t", " ").replace(".", ","),
    "whole seconds": "0 10 couplet é\n10 83.5 chorus\n83.5 90 outro",
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "overlap": CLEAN.replace("\t83.500000", "\t83.700000"),
    "spreadsheet": '"0,0";"10,0";"couplet é"\n10;83,5;chorus;\n83,5;90;outro\n;;\n',
    "commas": CLEAN.replace("\t", ","),
    "header": "My song\nStart\tEnd\tLabel\n" + CLEAN,
    "reaper": HEADER + "R3,couplet é,0:00.000,0:10.000,0:10.000\nR1,outro,1:23.500,1:30.000,0:06.500\n"
    "R2,chorus,0:00:10.000,0:01:23.500,1:13.500\nM1,=END,1:30.000,,\n",
    "reaper columns moved": 'Color,Length,Start,Name\nFF,10,0,"couplet é"\n,73.5,10,chorus\n,6.5,83.5,outro\n',
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]},
}
SAME_AS_POINTS = {
    "start is end": "0.0\t0.0\tcouplet é\n10.0\t10.0\tchorus\n83.5\t83.501\toutro\n",
    "time and text": "0\tcouplet é\n10\tchorus\n83.5\toutro\n",
    "typed": "0:00 couplet é\n0:10 chorus\n1:23.5 outro\n",
    "reaper markers": "#,Name,Start,End,Length,Color\nM2,couplet é,0.000,,,\nM1,outro,83.500,,\nM3,chorus,10.000\n",
    "midi utf-8": song_as_midi(),
    "midi latin-1": song_as_midi("latin1"),
    "midi cue points": song_as_midi(kind="cue_marker"),
    "midi by frames": midi(
        [marker("couplet é", 0), marker("chorus", 10_000), marker("outro", 73_500)], ticks_per_beat=-25 * 256 + 40
    ),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_regions_give_the_clean_files_result(folder, form):
    assert labels(folder, SAME_AS_CLEAN[form]) == REGIONS


@pytest.mark.parametrize("form", SAME_AS_POINTS)
def test_points_last_until_the_next(folder, form):
    assert labels(folder, SAME_AS_POINTS[form]) == POINTS


def test_times_may_stand_in_the_setlist(folder):
    text = SONG.replace("take.txt", "{outro: 1:23.5, couplet é: 0, chorus: 0:10}")
    assert folder.load(text).songs[0].takes[0].labels == POINTS
    assert folder.load(text.replace("1:23.5", "83.5 - 1:30")).songs[0].takes[0].labels == REGIONS


def test_a_midi_take_brings_its_own_markers(folder):
    folder.write("take.dat", song_as_midi())
    assert folder.load("songs: [{name: a, takes: take.dat}]").songs[0].takes[0].labels == POINTS


@pytest.mark.parametrize(
    "content, names",
    [
        ("0.0\t1.0\tchorus\n1.0\t2.0\tverse\n2.0\t3.0\tchorus\n", ["chorus 1", "verse", "chorus 2"]),
        ("0.0\t1.0\ta\n1.0\t2.0\ta 1\n2.0\t3.0\ta\n", ["a 2", "a 1", "a 3"]),
        ("0.0\t1.0\t\n1.0\t2.0\tverse\n2.0\t3.0\n", ["section 1", "verse", "section 3"]),
        ("0.0\tverse\n5.0\t1979\n9.0\t2 bars\n", ["verse", "1979", "2 bars"]),
        ("0.0\t1.0\t1\n1.0\t2.0\t2\n", ["1", "2"]),
        ('0.0\t1.0\tПрипев\n1.0\t2.0\tサビ\n2.0\t3.0\t12" mix, slow\n', ["Припев", "サビ", '12" mix, slow']),
        ("0.0\t1.0\ta\x1b[2J\n", ["a [2J"]),
        (HEADER + 'R1,"slow, then fast",0.0,1.0,1.0\nR2,,1.0,2.0,1.0\n', ["slow, then fast", "section 2"]),
    ],
)
def test_each_label_gets_a_name_of_its_own(folder, content, names):
    assert [label.section for label in labels(folder, content)] == names


@pytest.mark.parametrize(
    "content, place, words",
    [
        (HEADER + "R1,a,1.1.00,5.1.00,4.0.00\nR2,b,5.1.00,9.1.00,4.0.00\n", ":2", "bars and beats"),
        (HEADER + "R1,a,0:00:01:20,0:00:09:00,\nR2,b,0:00:09:00,,\n", ":2", "frames"),
        (HEADER + "R1,a,0,441000,441000\nR2,b,441000,882000,441000\n", ":2", "samples"),
        (HEADER + "R1,a,0,000,10,000,10,000\n", ":2", "more columns"),
        (HEADER + "R1,a\n", ":2", "no start"),
        (HEADER + "R1,a,0.0,1.0,1.0\nTotal,,1.0,2.0,1.0\n", ":3", "no marker or region"),
        ("0.0\t1.0\ta\n#DIV/0!\t2.0\tb\n", ":2", "not a label"),
        ("0.0\t1.0\ta\n\t2.0\tb\n", ":2", "no start"),
        ("0.0\tcafé ".encode() + b"\xe9", ":1", "damaged"),
        (HEADER, ":1", "no labels"),
        ("", ":1", "no labels"),
        ("0.0\t1.0\ta\n\n5.0\t2.0\tb\n", ":3", "before it starts"),
        ("0.0\t1.0\ta\n1.0\t2.x\tb\n", ":2", "not a time"),
        ("-1.0\t1.0\ta\n", ":1", "before the take"),
        ("0.0\t1.0\ta\n0.0\t2.0\tb\n", ":2", '"a" on line 1'),
        ("0.0\t9.0\ta\n2.0\t3.0\tb\n", ":2", "inside"),
        ("12.5\t1979\n", ":1", "end or its name"),
        ("Some lyrics\nand more\n", ":1", "not a label"),
        ("0.0\ta\n1.0\tПрипев\n".encode("cp1251"), ":2", "UTF-8"),
        ("0.0\tサビ\n".encode("cp932"), ":1", "UTF-8"),
        (b"RIFF\0\0", "", "recording"),
        (b"\x89PNG\0\0\0\xff", ":1", "not a text file"),
        (midi([mido.Message("note_on")]), "", "no markers"),
        (song_as_midi()[:-9], "", "damaged"),
        ("".join(f"{n}.0\ta\n" for n in range(1001)), ":1001", "over 1000"),
        ("\n" * 1_100_000, "", "over 1 MB"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_mistake_or_two_readings_is_told_once_with_its_line(folder, content, place, words):
    folder.write("take.txt", content)
    told = folder.mistake(SONG)
    assert told.startswith(f"take.txt{place}: ") and words in told
