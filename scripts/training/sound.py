"""Notes to sound, on many instruments and in many rooms. Notes are (start_s, length_s, pitch, velocity)."""

import itertools
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mido
import numpy as np
import soundfile
import soxr

from bridge.ear.frame import RATE

FONTS = Path("/usr/share/sounds/sf2")
PROGRAMS = {  # General MIDI
    "guitar": [24, 25, 25, 26, 27, 27, 28, 29, 30, 4, 46],
    "piano": [0, 0, 0, 1, 2, 4, 5, 6, 16],
    "melody": [40, 40, 40, 42, 48, 53, 56, 65, 68, 71, 73, 21, 24, 27, 29, 0],
}
WORDS = "good evening thank you this next one is about my old town we wrote it last winter can everybody hear me"
BLOCK = 256


def instrument(dice, family, notes, seconds):
    kind = dice.choice(["own", "freepats", "sf_GMbank", "OPL-3_FM_128M"], p=[0.4, 0.27, 0.25, 0.08])
    if kind == "own":
        return (
            _bowed(dice, notes, seconds)
            if family == "melody" and dice.random() < 0.7
            else _struck(dice, notes, seconds)
        )
    return _sampled(kind, int(dice.choice(PROGRAMS[family])), notes, seconds, dice)


def _hz(pitch):
    return 440 * 2 ** ((pitch - 69) / 12)


def _add(track, sound, start_s):
    at = max(0, int(start_s * RATE))
    room = len(track[at : at + len(sound)])
    track[at : at + room] += sound[:room]


def _body(dice, hz, depth_db):
    """A random frequency response."""
    knots = np.geomspace(30, 12000, dice.integers(6, 40))
    return 10 ** (np.interp(np.log(np.maximum(hz, 1)), np.log(knots), dice.normal(0, depth_db, len(knots))) / 20)


def _struck(dice, notes, seconds):
    slope, spot, stiff = dice.uniform(0.4, 1.8), dice.uniform(0.07, 0.3), 10 ** dice.uniform(-5.5, -3.4)
    decay, dull, release = 10 ** dice.uniform(-0.4, 0.5), dice.uniform(0.05, 0.8), 10 ** dice.uniform(-1.9, -0.9)
    click, out_of_tune = 10 ** dice.uniform(-2, 0), dice.uniform(0, 0.08)
    response = _body(dice, np.arange(12000), 4)

    @cache
    def string(pitch):
        k = np.tile(np.arange(1, 25), 2)  # two polarisations, which beat
        hz = _hz(pitch + dice.normal(0, out_of_tune)) * k * np.sqrt(1 + stiff * k**2) * dice.normal(1, 4e-4, len(k))
        k, hz = k[hz < 9000], hz[hz < 9000]
        size = (
            k**-slope * (0.1 + abs(np.sin(np.pi * k * spot))) * response[hz.astype(int)] * dice.uniform(0.3, 1, len(k))
        )
        pole = (-decay * (1 + dull * k) * dice.uniform(0.4, 1.6, len(k)) + 2j * np.pi * hz) / RATE
        blocks = size * np.exp(np.outer(np.arange(3 * RATE // BLOCK) * BLOCK, pole))
        wave = (blocks.astype("c8") @ np.exp(np.outer(pole, np.arange(BLOCK))).astype("c8")).imag.ravel()
        return wave / np.abs(wave).max()

    track = np.zeros(int(seconds * RATE), "f4")
    fade = np.exp(-np.arange(int(5 * release * RATE)) / (release * RATE))
    for start, length, pitch, velocity in notes:
        held = int(length * RATE)
        wave = string(pitch)[: held + len(fade)].copy()
        wave[held:] *= fade[: len(wave[held:])]
        wave[:600] += click * dice.normal(0, 0.5, 600) * np.linspace(1, 0, 600) ** 2
        _add(track, wave * (velocity / 127) ** 2, start)
    return track


def _bowed(dice, notes, seconds):
    slope, attack, vibrato = dice.uniform(0.6, 1.6), dice.uniform(0.015, 0.09), dice.uniform(0, 0.35)
    response, track = _body(dice, np.arange(12000), 6), np.zeros(int(seconds * RATE), "f4")
    for start, length, pitch, velocity in notes:
        t = np.arange(int((length + 0.08) * RATE), dtype="f4") / RATE
        bend = dice.normal(0, 0.12) + dice.normal(0, 0.4) * np.exp(-t / 0.04)
        bend += vibrato * np.minimum(t / 0.2, 1) * np.sin(2 * np.pi * dice.uniform(5, 7) * t)
        k = np.arange(1, int(8000 / _hz(pitch)) + 1)
        cycle = np.fft.irfft(np.r_[0, k**-slope * response[(k * _hz(pitch)).astype(int)]] * 1j, 4096)
        wave = (cycle / cycle.std())[(np.cumsum(_hz(pitch + bend)) * (4096 / RATE)).astype(int) % 4096]
        swell = np.minimum(t / attack, 1) * np.minimum((t[-1] - t) / 0.08, 1) * np.exp(dice.normal(0, 0.5) * t / t[-1])
        _add(track, (wave + dice.normal(0, 0.08, len(t))) * swell * (velocity / 127) ** 2, start - attack / 4)
    return track


def _sampled(kind, program, notes, seconds, dice):
    events, until = [], {}
    for start, length, pitch, velocity in sorted(notes, reverse=True):
        end = min(start + length, until.get(pitch, np.inf))  # one key cannot sound twice
        until[pitch] = start - 0.002
        if end > start >= 0:
            events += [(start, pitch, int(velocity)), (end, pitch, 0)]
    track, tick = mido.MidiTrack([mido.Message("program_change", program=program)]), 0
    for at, pitch, velocity in sorted(events):
        track.append(mido.Message("note_on", note=pitch, velocity=velocity, time=round(at * 960) - tick))
        tick = round(at * 960)
    track.append(mido.Message("control_change", control=1, value=0, time=960))
    with tempfile.TemporaryDirectory() as folder:
        midi, wav = f"{folder}/a.mid", f"{folder}/a.wav"
        mido.MidiFile(tracks=[track]).save(midi)
        if kind == "freepats":
            call = ["timidity", "-c", "/etc/timidity/freepats.cfg", "--preserve-silence", "-EFreverb=0", "-EFchorus=0"]
            call += ["-A", "40", "-OwM", "-s", str(RATE), "-o", wav, midi]
        else:
            call = [
                "fluidsynth",
                "-niq",
                "-R",
                str(dice.integers(2)),
                "-C",
                "0",
                "-o",
                "synth.dynamic-sample-loading=1",
            ]
            call += ["-r", str(RATE), "-O", "float", "-F", wav, str(FONTS / f"{kind}.sf2"), midi]
        subprocess.run(call, check=True, capture_output=True)
        audio = soundfile.read(wav, dtype="float32", always_2d=True)[0].mean(axis=1)
    track = np.zeros(int(seconds * RATE), "f4")
    _add(track, audio, 0)
    return track


@cache
def _speech(seed):
    dice = np.random.default_rng(seed)
    voice = dice.choice(["en", "en-us", "de", "fr"]) + "+" + dice.choice(["m1", "m3", "m7", "f1", "f2", "f4"])
    with tempfile.TemporaryDirectory() as folder:
        call = ["espeak-ng", "-v", voice, "-p", str(dice.integers(20, 90)), "-s", str(dice.integers(120, 200))]
        subprocess.run([*call, "-w", f"{folder}/a.wav", " ".join(dice.choice(WORDS.split(), 30))], check=True)
        audio, rate = soundfile.read(f"{folder}/a.wav", dtype="float32")
    return soxr.resample(audio, rate, RATE)


def talk(dice, samples, voices=1):
    speeches = (np.roll(_speech(dice.integers(40)), dice.integers(10**6)) for _ in range(voices))
    return unit(sum(np.resize(speech, samples) for speech in speeches))


def band(dice, beats_s, roots, seconds):
    """Drums and a bass on the given beats."""
    drums, t = np.zeros(int(seconds * RATE), "f4"), np.arange(RATE // 4) / RATE
    kick = 3 * np.sin(2 * np.pi * (dice.uniform(45, 70) * t + 2 * (1 - np.exp(-t / 0.02)))) * np.exp(-t / 0.06)
    snare = (dice.normal(0, 1, len(t)) + 1.5 * np.sin(2 * np.pi * dice.uniform(160, 240) * t)) * np.exp(-t / 0.05)
    hat = np.diff(dice.normal(0, 0.3, len(t) + 1)) * np.exp(-t / 0.02)
    bass = []
    for i, (at, then) in enumerate(itertools.pairwise(beats_s)):
        _add(drums, hat + (snare if i % 2 else kick), at)
        _add(drums, hat + kick * (dice.random() < 0.2), (at + then) / 2)
        bass.append((at, (then - at) * 0.9, 28 + (roots[i] + dice.choice([0, 0, 0, 7]) - 28) % 12, 100))
    return unit(unit(drums) + unit(_struck(dice, bass, seconds)) * dice.uniform(0.3, 1.5))


def unit(audio):
    return (audio / (np.sqrt(np.mean(audio**2)) + 1e-9)).astype("f4")


def stage(dice, audio, extra, rough):
    """Through an amp, a room and a microphone, with `extra` in the room too. `rough` is the chance of each evil."""
    audio, samples = unit(audio), len(audio)
    if dice.random() < rough:
        audio = unit(np.tanh(audio * 10 ** dice.uniform(-0.6, 0.6) + dice.uniform(0, 0.3)))
        audio -= audio.mean()
    audio = audio + extra
    if dice.random() < rough:
        crowd = talk(dice, samples, dice.integers(2, 9))
        murmur = np.fft.irfft(np.fft.rfft(dice.normal(0, 1, 1 << 17)) / np.hypot(np.arange(65537), 1500))
        audio += unit(crowd + np.resize(unit(murmur), samples) * dice.uniform(0, 2)) * 10 ** (
            dice.uniform(-26, -8) / 20
        )
    size = 1 << int(np.ceil(np.log2(samples + RATE)))
    room = np.zeros(RATE, "f4")
    room[0] = 1
    if dice.random() < 0.35 + rough:
        tail = dice.normal(0, 1, RATE) * 10 ** (-3 * np.arange(RATE) / RATE / dice.uniform(0.3, 2.2))
        room[400:] += (tail / np.linalg.norm(tail))[400:] * 10 ** dice.uniform(-0.9, 0.1)
    hz = np.fft.rfftfreq(size, 1 / RATE)
    colour = (
        _body(dice, hz, 3) * hz**2 / (hz**2 + dice.uniform(20, 150) ** 2) / np.hypot(1, hz / dice.uniform(1500, 12000))
    )
    audio = unit(np.fft.irfft(np.fft.rfft(audio, size) * np.fft.rfft(room, size) * colour.astype("f4"))[:samples])
    audio += dice.normal(0, 10 ** (dice.uniform(-60, -32) / 20), samples)
    return np.clip(audio * 10 ** (dice.uniform(-42, -14) / 20), -1, 1)
