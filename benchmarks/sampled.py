"""Plays notes on sampled instruments. It needs fluidsynth and Debian's two General MIDI sound fonts."""

import subprocess
from pathlib import Path

import mido
import numpy as np
import soundfile

RATE = 16000
FONTS = [Path("/usr/share/sounds/sf2") / name for name in ("FluidR3_GM.sf2", "TimGM6mb.sf2")]
TICKS_A_SECOND = 960


def record(path, notes, programs, dice, drive=0.0):
    """Writes (channel, start_s, length_s, key, velocity) to a WAV file, up to 40 cents out of tune and with hiss."""
    events = [(start_s, channel, key, velocity) for channel, start_s, _, key, velocity in notes]
    events += [(start_s + length_s - 0.04, channel, key, 0) for channel, start_s, length_s, key, _ in notes]
    track, now, bend = mido.MidiTrack(), 0, round(dice.uniform(-40, 40) / 200 * 8192)
    for channel, program in enumerate(programs):
        track.append(mido.Message("program_change", channel=channel, program=program))
        track.append(mido.Message("pitchwheel", channel=channel, pitch=bend))
    for at_s, channel, key, velocity in sorted(events):
        tick = round(at_s * TICKS_A_SECOND)
        track.append(mido.Message("note_on", channel=channel, note=key, velocity=velocity, time=tick - now))
        now = tick
    mido.MidiFile(tracks=[track]).save(score := path.with_suffix(".mid"))
    call = ["fluidsynth", "-niq", "-o", "synth.dynamic-sample-loading=1", "-r", str(RATE), "-O", "float", "-F", path]
    subprocess.run([*call, dice.choice(FONTS), score], check=True, capture_output=True)
    score.unlink()
    audio = soundfile.read(path)[0].mean(axis=1)
    audio = np.tanh(drive * audio / audio.std()) if drive else audio
    soundfile.write(path, 0.5 * audio / abs(audio).max() + np.random.default_rng(0).normal(0, 3e-4, len(audio)), RATE)
