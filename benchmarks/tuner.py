"""The tuner's accuracy on generated sound: python -m benchmarks.tuner [cents|stage|instruments|strings|noises]...

`instruments` needs fluidsynth and the FluidR3 sound font. A live reading is the one on show 0.8 s after the pluck.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it

import subprocess
import sys
import tempfile
from pathlib import Path

import mido
import numpy as np

from bridge.ear.audio import read_audio
from bridge.listen import Tuner
from bridge.listen.tuner.steady import steady_hz
from tests.support.tones import RATE, distorted, hz_of, in_hall, noise, noisy, on_stage, pluck, shown, sine

NOTES = range(28, 109)  # from a bass's low E to a piano's top C
FRETTED = range(28, 89)  # up to a guitar's 24th fret
READ_S = 0.8
MOST_CENTS, FEWEST_RIGHT, MOST_FALSE = 0.5, 0.95, 0.01
FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
INSTRUMENTS = {  # General MIDI program, lowest and highest note
    "piano": (0, 21, 108),
    "nylon guitar": (24, 40, 83),
    "steel guitar": (25, 38, 83),
    "electric guitar": (27, 38, 86),
    "distorted guitar": (30, 38, 86),
    "upright bass": (32, 28, 55),
    "electric bass": (33, 23, 60),
    "violin": (40, 55, 91),
    "cello": (42, 36, 76),
    "trumpet": (56, 54, 84),
    "clarinet": (71, 50, 89),
    "flute": (73, 60, 96),
}
OPEN_STRINGS = {"guitar": (40, 45, 50, 55, 59, 64), "bass": (28, 33, 38, 43)}


def error(heard_hz, hz):
    """In cents. No note is infinitely wrong."""
    return abs(1200 * np.log2(heard_hz / hz)) if heard_hz else np.inf


def errors(sound, hz):
    """Of the sound as a file, and live."""
    live = Tuner().hear(sound[: round(READ_S * RATE)])
    return error(steady_hz([sound]), hz), error(live and live.hz, hz)


def report(name, table):
    table = np.array(table)
    file, live = (
        f"{np.mean(column < 50):4.0%} right, median {np.median(column):.2f}, worst {column[column < 50].max():5.2f}"
        for column in table.T
    )
    print(f"{name:26}{len(table):4} notes   file: {file}   live: {live} cents", flush=True)
    return table


def cents():
    kinds = {
        "sine": lambda hz, seed: sine(hz),
        "string": lambda hz, seed: pluck(hz, seed=seed),
        "stiff string": lambda hz, seed: pluck(hz, stiffness=2e-4, seed=seed),
        "string without fundamental": lambda hz, seed: pluck(hz, stiffness=5e-5, lowest=2, seed=seed),
    }
    rng, good = np.random.default_rng(0), []
    for name, make in kinds.items():
        notes = FRETTED if "without" in name else NOTES  # higher, too few of the other partials are in range
        pitches = [hz_of(midi, rng.uniform(-45, 45)) for midi in notes]
        table = report(name, [errors(make(hz, seed), hz) for seed, hz in enumerate(pitches)])
        # Partials 2, 3, 4 and 6 alone are also the octave above with its fifth, so a few such names may be wrong.
        good.append(np.mean(table <= MOST_CENTS) >= (FEWEST_RIGHT if "without" in name else 1))
    return all(good)


def stage():
    kinds = {
        "distortion": lambda sound, seed: distorted(sound),
        "hall": lambda sound, seed: in_hall(sound, seed=seed),
        "pink noise 10 dB below": lambda sound, seed: noisy(sound, seed=seed),
        "all three": on_stage,
    }
    rng, right = np.random.default_rng(1), []
    for name, spoil in kinds.items():
        pitches = [hz_of(midi, rng.uniform(-30, 30)) for midi in [*FRETTED] * (3 if spoil is on_stage else 1)]
        sounds = (spoil(pluck(hz, stiffness=rng.uniform(0, 2e-4), seed=n), n) for n, hz in enumerate(pitches))
        right.append(np.mean(report(name, list(map(errors, sounds, pitches))) < 50, axis=0))
    return np.min(right) >= FEWEST_RIGHT


def sampled_notes():
    """Every third note of each instrument: its name, its MIDI number and 1.5 s of sound."""
    notes = [(name, midi) for name, (_, low, high) in INSTRUMENTS.items() for midi in range(low, high + 1, 3)]
    song = mido.MidiFile(ticks_per_beat=500)  # a tick is a millisecond
    track = song.add_track()
    for name, midi in notes:
        track.append(mido.Message("program_change", program=INSTRUMENTS[name][0]))
        track.append(mido.Message("note_on", note=midi, velocity=90))
        track.append(mido.Message("control_change", control=120, time=1600))  # all sound off
        track.append(mido.Message("note_off", note=midi, time=400))
    with tempfile.TemporaryDirectory() as folder:
        song.save(f"{folder}/notes.mid")
        call = ["fluidsynth", "-niq", "-R0", "-C0", "-g1", "-r44100", "-F", "notes.wav", FONT, "notes.mid"]
        subprocess.run(call, cwd=folder, check=True, stdin=subprocess.DEVNULL)
        sound = read_audio(Path(folder, "notes.wav"), RATE)
    return [(name, midi, sound[2 * RATE * n :][: 3 * RATE // 2]) for n, (name, midi) in enumerate(notes)]


def instruments():
    """The samples' exact pitch is unknown, so only the names count here."""
    notes, every = sampled_notes(), []
    for name in INSTRUMENTS:
        every += [*report(name, [errors(sound, hz_of(midi)) for of, midi, sound in notes if of == name])]
    staged = [errors(on_stage(sound, n), hz_of(midi)) for n, (_, midi, sound) in enumerate(notes)]
    tables = report("all", every), report("all, on the stage", staged)
    return min(np.mean(table < 50, axis=0).min() for table in tables) >= FEWEST_RIGHT


def strings():
    """Open strings in any order, a second apart, each plucked while the earlier ones ring on."""
    rng, right = np.random.default_rng(2), []
    for name, open_strings in OPEN_STRINGS.items():
        order = np.concatenate([rng.permutation(open_strings) for _ in range(6)])
        pitches = {midi: hz_of(midi, rng.uniform(-15, 15)) for midi in open_strings}
        sound = np.zeros((len(order) + 3) * RATE)
        for n, midi in enumerate(order):
            ringing = next((m for m in (1, 2) if midi in order[n + m : n + m + 1]), 3)  # until it is plucked again
            sound[n * RATE :][: ringing * RATE] += pluck(pitches[midi], ringing, stiffness=1e-4, seed=n)
        readings = shown(sound)
        heard = [readings[100 * n + round(100 * READ_S)] for n in range(len(order))]
        off = np.array([error(now and now.hz, pitches[midi]) for now, midi in zip(heard, order, strict=True)])
        right.append(np.mean(off < 50))
        print(f"{name}: {right[-1]:.0%} of {len(off)} plucks right, median {np.median(off):.2f} cents")
    return min(right) >= FEWEST_RIGHT


def noises():
    """Bursts of half a second, since a burst's start is what looks most like a note."""
    named = []
    for slope, colour in enumerate(("white", "pink", "brown")):
        bursts = [0.1 * noise(RATE // 2, slope, seed) for seed in range(60)]
        file = sum(steady_hz([burst]) is not None for burst in bursts)
        live = sum(any(shown(burst)) for burst in bursts)
        print(f"{colour} noise: of {len(bursts)} bursts, {file} were taken for a note as a file, and {live} live")
        named += [file / len(bursts), live / len(bursts)]
    return np.mean(named) <= MOST_FALSE


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (cents, stage, instruments, strings, noises)}
    missed = [name for name in sys.argv[1:] or measures if not measures[name]()]
    sys.exit(f"Not good enough: {', '.join(missed)}" if missed else 0)
