"""What the tests of alignment share: talk, and sound and MIDI files."""

import mido
import numpy as np
import soundfile

from tests.support.synth import RATE


def talk(seconds, seed=0):
    """Syllables of a gliding voice through two formants, with breath between them."""
    rng, sounds = np.random.default_rng(seed), []
    while sum(map(len, sounds)) < seconds * RATE:
        size = int(rng.uniform(0.1, 0.3) * RATE)
        hz = np.linspace(*rng.uniform(95, 170, 2), size)
        phase, formants = 2 * np.pi * np.cumsum(hz) / RATE, (rng.uniform(300, 800), rng.uniform(900, 2200))
        sizes = [sum(1 / (1 + ((k * hz[0] - formant) / 120) ** 2) for formant in formants) for k in range(1, 16)]
        voice = sum(size * np.sin(k * phase) for k, size in enumerate(sizes, 1))
        sounds += [0.06 * voice * np.hanning(size), 0.004 * rng.standard_normal(int(rng.uniform(0.02, 0.15) * RATE))]
    return np.concatenate(sounds)[: int(seconds * RATE)].astype(np.float32)


def write_sound(path, *sounds):
    soundfile.write(path, np.concatenate(sounds).clip(-1, 1), RATE)
    return path


def write_midi(path, played, markers=False):
    events = [(s.start_s, mido.MetaMessage("marker", text=s.section)) for s in played.sections if markers]
    for start_s, length_s, pitch, _ in played.notes:
        events.append((start_s, mido.Message("note_on", note=round(pitch), velocity=90)))
        events.append((start_s + length_s - 0.01, mido.Message("note_off", note=round(pitch))))
    events.sort(key=lambda event: event[0])
    ticks = np.diff([round(at * 960) for at, _ in events], prepend=0).tolist()
    track = mido.MidiTrack(message.copy(time=tick) for (_, message), tick in zip(events, ticks, strict=True))
    mido.MidiFile(tracks=[track]).save(path)
    return path
