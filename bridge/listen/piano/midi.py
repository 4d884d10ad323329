"""Notes as a MIDI file, in the recording's own time."""

from __future__ import annotations

import io
from collections.abc import Iterable

import mido

from bridge.listen.piano.notes import Note

TICKS_PER_BEAT = 500
TICKS_PER_S = 1000
BEAT_US = 1_000_000 * TICKS_PER_BEAT // TICKS_PER_S  # 120 a minute, which a program assumes if it ignores the file's


def midi_bytes(notes: Iterable[Note]) -> bytes:
    events = []
    for note in notes:
        start = round(note.start_s * TICKS_PER_S)
        events += [(start, note.velocity, note.midi), (max(round(note.end_s * TICKS_PER_S), start + 1), 0, note.midi)]
    track = mido.MidiTrack()
    track.append(mido.MetaMessage("track_name", name="Piano"))
    track.append(mido.MetaMessage("set_tempo", tempo=BEAT_US))
    track.append(mido.Message("program_change", program=0))
    now = 0
    for tick, velocity, pitch in sorted(events):  # a key goes up before it is struck again
        track.append(
            mido.Message("note_on" if velocity else "note_off", note=pitch, velocity=velocity, time=tick - now)
        )
        now = tick
    file = io.BytesIO()
    mido.MidiFile(type=0, ticks_per_beat=TICKS_PER_BEAT, tracks=[track]).save(file=file)
    return file.getvalue()
