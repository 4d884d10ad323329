"""Single notes of sampled pianos, rendered once and kept: python -m scripts.piano_training.banks FOLDER"""

import subprocess
import sys
import tempfile
from pathlib import Path

import mido
import numpy as np
import soundfile
import soxr

from bridge.listen.piano.spectra import RATE

FONTS = Path("/usr/share/sounds/sf2")
SYNTHS = {  # name: sound font, program
    "musescore": ("MuseScore_General_Full", 0),
    "fluid": ("FluidR3_GM", 0),
    "gmbank": ("sf_GMbank", 0),
    "tim": ("TimGM6mb", 0),
    "electric": ("FluidR3_GM", 2),
    "fm": ("OPL-3_FM_128M", 0),
}
PITCHES = range(21, 109)
VELOCITIES = (35, 75, 115)
SAMPLES = 4 * RATE
SLOT_S = 5
RENDER_RATE = 32000  # the synthesizers alias at a lower one


def trimmed(wave, rate):
    """From the blow on, at our rate."""
    wave = soxr.resample(wave.mean(axis=1), rate, RATE)
    start = max(0, np.argmax(np.abs(wave) > 0.1 * np.abs(wave).max()) - RATE // 500)
    return np.pad(wave, (0, SAMPLES))[start : start + SAMPLES]


def synthesized(font, program, velocity):
    track = mido.MidiTrack([mido.Message("program_change", program=program)])
    for pitch in PITCHES:  # 960 ticks are a second
        track.append(mido.Message("note_on", note=pitch, velocity=velocity, time=0))
        track.append(mido.Message("note_off", note=pitch, time=960 * SLOT_S - 900))
        track.append(mido.Message("control_change", control=1, value=0, time=900))
    with tempfile.TemporaryDirectory() as folder:
        midi, wav, rate = f"{folder}/a.mid", f"{folder}/a.wav", str(RENDER_RATE)
        mido.MidiFile(tracks=[track]).save(midi)
        call = ["fluidsynth", "-niq", "-R0", "-C0", "-o", "synth.dynamic-sample-loading=1", "-r", rate]
        call += ["-O", "float", "-F", wav, str(FONTS / f"{font}.sf2"), midi]
        subprocess.run(call, check=True, capture_output=True)
        audio = soundfile.read(wav, dtype="float32", always_2d=True)[0]
    slot = SLOT_S * RENDER_RATE
    return [trimmed(audio[i * slot : (i + 1) * slot], RENDER_RATE) for i in range(len(PITCHES))]


def main(folder):
    """Each bank is an array of (layer, key, sample)."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, (font, program) in SYNTHS.items():
        np.save(folder / f"{name}.npy", [synthesized(font, program, velocity) for velocity in VELOCITIES])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
