"""Songs composed for the tests, and the files that a musician would make of them.

    setlist = write_show(tmp_path, [MELODY, RIFF], devices={"desk": {"osc": f"127.0.0.1:{port}"}}, actions=announce)
    night = gig(MELODY, RIFF, tempo=1.1)
    night.write(tmp_path / "gig.wav")
    night.sections  # the truth: song, section, start_s, end_s

`Performance` builds any other night, with rests, jumps and improvising. Its `notes` serve for MIDI and bare notes.
"""

import yaml

from tests.support.score import Performance, Song, melody, strum

POP_FORM = ("intro", "verse 1", "chorus 1", "verse 2", "chorus 2", "outro")

# Single notes, three sections that share nothing, and only 12 s: for tests that run in real time.
SHORT = Song(
    "Pebble",
    120,
    {
        "verse": melody("C4 E4 G4 E4 A4 - G4 - | F4 A4 D4 F4 E4 - C4 -"),
        "chorus": melody("C5 - B4 G4 D5 - B4 - | E5 D5 C5 A4 B4 - G4 -"),
        "outro": melody("Ab3 C4 Eb4 Ab4 Bb3 D4 F4 Bb4 | G4 Eb4 D4 Bb3 C4 - - -"),
    },
    ("verse", "chorus", "outro"),
)

# Single notes; 44 s.
MELODY = Song(
    "Meadow",
    120,
    {
        "intro": melody("D4 F#4 A4 D5 C#5 A4 E4 G4 | F#4 - E4 C#4 D4 - A3 -"),
        "verse": melody(
            "D4 - E4 F#4 A4 - F#4 - | G4 F#4 E4 D4 B3 - D4 - | E4 - F#4 G4 B4 - G4 - | A4 G4 F#4 D4 E4 - A3 -"
        ),
        "chorus": melody(
            "B4 - D5 B4 A4 - F#4 A4 | G4 B4 E5 - D5 - C#5 - | D5 - F#5 E5 D5 B4 A4 - | B4 G4 E4 C#5 D5 - A4 -"
        ),
        "outro": melody("G3 B3 D4 G4 Bb3 D4 G4 Bb4 | A4 F#4 D4 A3 G3 E3 C#4 E4 | D4 A3 F#3 A3 D3 - - -"),
    },
    POP_FORM,
)

# The intro, both verses and the outro are one riff; 44 s.
_RIFF = "E2 E2 G2 E2 A2 - G2 E2 | D3 - B2 A2 Bb2 A2 G2 D3 |"
RIFF = Song(
    "Gravel",
    132,
    {
        "intro": melody(_RIFF),
        "verse": melody(_RIFF * 2),
        "chorus": melody(
            "C3+G3 - C3+G3 C3+G3 D3+A3 - D3+A3 - | G3+D4 - F#3+D4 - E3+B3 - E3+B3 E3+B3 |"
            "C3+G3 - C3+G3 C3+G3 A2+E3 - A2+E3 - | B2+F#3 - B2+F#3 B2+F#3 B3 A3 F#3 D#3",
            velocity=0.6,
        ),
        "bridge": melody("E4 G4 A4 - B4 A4 G4 E4 | F4 A4 C5 - B4 - F#4 D#4"),
        "outro": melody(_RIFF + "E2+B2+E3 - - - - - - -"),
    },
    ("intro", "verse 1", "chorus 1", "verse 2", "bridge", "chorus 2", "outro"),
)


def strummed(verse="D-DU-UDU", chorus="DUDUD-DU"):
    """Chords only; 48 s. Other patterns give a night that shares only its chords and pulse with the take."""
    parts = {
        "intro": strum("Am E", "D---D-DU"),
        "verse": strum("Am F C G", verse),
        "chorus": strum("Dm G C E", chorus),
        "outro": strum("F Am", "D-D-D---"),
    }
    return Song("Campfire", 100, parts, POP_FORM)


STRUM = strummed()

# In no setlist: other people's music.
STRANGER = Song(
    "Stranger",
    108,
    {
        "a": melody("F4 Ab4 C5 - Bb4 Ab4 G4 Eb4 | Db4 F4 Ab4 - G4 - C4 - | Bb3 Db4 F4 Bb4 Ab4 - E4 G4 | F4 - C4 -"),
        "b": strum("F#m B7 A Bm", "D--UD-U-"),
    },
    ("a 1", "b 1", "a 2", "b 2"),
)


def take(song, timbre="steel", seed=0, **playing):
    """A clean rehearsal, with a little silence at both ends."""
    return Performance(timbre, seed).rest(0.5).play(song, **playing).rest(0.5)


def gig(*songs, timbre="nylon", seed=1, gap_s=3.0, **playing):
    """The songs on another guitar, faster and with slips. `playing` goes to `Performance.play`."""
    night = Performance(timbre, seed).rest(1.0)
    for number, song in enumerate(songs):
        night.rest(gap_s if number else 0).play(song, **{"tempo": 1.08, "slips": 0.04, "jitter_s": 0.008, **playing})
    return night.rest(1.0)


def write_take(folder, song, stem=None, **playing):
    """Writes audio and labels under folder/takes, and gives the take's entry for a setlist."""
    stem = f"takes/{stem or song.name.lower().replace(' ', '-')}"
    rehearsal = take(song, **playing)
    rehearsal.write(folder / f"{stem}.wav")
    rehearsal.write_labels(folder / f"{stem}.txt")
    return {"file": f"{stem}.wav", "labels": f"{stem}.txt"}


def announce(song, section):
    """Actions that tell a device called "desk" where the show is."""
    return [{"desk": {"send": "/cue", "args": [song, section]}}]


def write_show(folder, songs, actions=None, **top_level):
    """Takes, labels and show.yaml, whose path it gives. `actions(song, section)` lists a section's actions."""
    entries = [{"name": song.name, "takes": [write_take(folder, song)]} for song in songs]
    if actions:
        for song, entry in zip(songs, entries, strict=True):
            entry["sections"] = {section: actions(song.name, section) for section in song.form}
    path = folder / "show.yaml"
    text = yaml.safe_dump({"name": "Test show", **top_level, "songs": entries}, sort_keys=False, allow_unicode=True)
    path.write_text(text, encoding="utf-8")
    return path
