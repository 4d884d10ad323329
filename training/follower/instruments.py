"""Notes to sound, on many instruments. Notes are (start_s, length_s, pitch, velocity)."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mido
import numpy as np
import soundfile

RATE = 22050  # the follower looks no higher than 4.1 kHz
FONTS = Path("/usr/share/sounds/sf2")
PROGRAMS = {  # General MIDI
    "guitar": [24, 25, 25, 26, 27, 27, 28, 29, 30, 46],
    "piano": [0, 0, 0, 1, 2, 4, 5, 16],
    "melody": [40, 40, 40, 42, 56, 65, 71, 73, 21, 24, 27, 29, 0],
    "bass": [32, 33, 34, 38],
    "pad": [0, 4, 16, 48, 52, 29],
    "voice": [52, 53, 54],
}
PITCHES = range(24, 100)
SAMPLE_S = 2.5
BLOCK = 256
VOWELS = np.array(  # the first three formants, in Hz
    [[730, 1090, 2440], [530, 1840, 2480], [290, 2250, 3000], [570, 840, 2410], [320, 870, 2240], [660, 1720, 2410]]
)


def hz_of(pitch):
    return 440 * 2 ** ((pitch - 69) / 12)


def add(track, sound, start_s):
    at = max(0, int(start_s * RATE))
    room = len(track[at : at + len(sound)])
    track[at : at + room] += sound[:room]


def unit(audio):
    return (audio / (np.sqrt(np.mean(np.square(audio))) + 1e-9)).astype("f4")


def response(dice, hz, depth_db):
    """A random frequency response."""
    knots = np.geomspace(30, 12000, dice.integers(6, 40))
    return np.interp(hz, knots, 10 ** (dice.normal(0, depth_db, len(knots)) / 20)).astype("f4")


def instrument(dice, family, notes, seconds):
    font = dice.choice(["own", "freepats", "sf_GMbank", "OPL-3_FM_128M"], p=[0.34, 0.33, 0.27, 0.06])
    if font != "own":
        return _play(dice, _samples(font, int(dice.choice(PROGRAMS[family]))).__getitem__, notes, seconds)
    if family in ("melody", "pad", "voice") and dice.random() < 0.7:
        return _bowed(dice, notes, seconds)
    return _play(dice, _string(dice), notes, seconds)


def _play(dice, wave_of, notes, seconds):
    release, click = 10 ** dice.uniform(-1.9, -0.9), 10 ** dice.uniform(-2.5, -0.2)
    track = np.zeros(int(seconds * RATE), "f4")
    fade = np.exp(-np.arange(int(5 * release * RATE)) / (release * RATE))
    scrape = click * dice.normal(0, 0.5, (8, 300)) * np.linspace(1, 0, 300) ** 2
    for start, length, pitch, velocity in notes:
        held = int(length * RATE)
        wave = wave_of(int(np.clip(pitch, PITCHES[0], PITCHES[-1])))[: held + len(fade)].astype("f4")
        wave[held:] *= fade[: len(wave[held:])]
        wave[:300] += scrape[dice.integers(8)]
        add(track, wave * float(velocity / 127) ** 2, start)
    return track


def _string(dice):
    slope, spot, stiff = dice.uniform(0.4, 1.8), dice.uniform(0.07, 0.3), 10 ** dice.uniform(-5.5, -3.4)
    decay, dull, out_of_tune = 10 ** dice.uniform(-0.4, 0.5), dice.uniform(0.05, 0.8), dice.uniform(0, 0.08)
    body = response(dice, np.arange(12000), 4)

    @cache
    def wave_of(pitch):
        k = np.tile(np.arange(1, 25), 2)  # two polarisations, which beat
        hz = hz_of(pitch + dice.normal(0, out_of_tune)) * k * np.sqrt(1 + stiff * k**2) * dice.normal(1, 4e-4, len(k))
        k, hz = k[hz < 7000], hz[hz < 7000]
        size = k**-slope * (0.1 + abs(np.sin(np.pi * k * spot))) * body[hz.astype(int)] * dice.uniform(0.3, 1, len(k))
        pole = (-decay * (1 + dull * k) * dice.uniform(0.4, 1.6, len(k)) + 2j * np.pi * hz) / RATE
        blocks = size * np.exp(np.outer(np.arange(3 * RATE // BLOCK) * BLOCK, pole)) + 1e-12
        wave = (blocks.astype("c8") @ np.exp(np.outer(pole, np.arange(BLOCK))).astype("c8")).imag.ravel()
        return wave / np.abs(wave).max()

    return wave_of


def _tone(partials, pitches):
    """A waveform with these partials, along a curve of pitches."""
    cycle = np.fft.irfft(np.r_[0, partials] * 1j, 2048)
    return (cycle / cycle.std())[(np.cumsum(hz_of(pitches), dtype="f8") * (2048 / RATE)).astype(int) & 2047]


def _bowed(dice, notes, seconds):
    slope, attack, vibrato = dice.uniform(0.6, 1.6), dice.uniform(0.015, 0.09), dice.uniform(0, 0.35)
    body, track = response(dice, np.arange(12000), 6), np.zeros(int(seconds * RATE), "f4")
    for start, length, pitch, velocity in notes:
        t = np.arange(int((length + 0.08) * RATE), dtype="f4") / RATE
        bend = dice.normal(0, 0.12) + dice.normal(0, 0.4) * np.exp(-t / 0.04)
        bend += vibrato * np.minimum(t / 0.2, 1) * np.sin(2 * np.pi * dice.uniform(5, 7) * t)
        k = np.arange(1, int(7000 / hz_of(pitch)) + 1)
        wave = _tone(k**-slope * body[(k * hz_of(pitch)).astype(int)], pitch + bend)
        swell = np.minimum(t / attack, 1) * np.minimum((t[-1] - t) / 0.08, 1) * np.exp(dice.normal(0, 0.5) * t / t[-1])
        add(track, wave * swell * (velocity / 127) ** 2, start - attack / 4)
    return track + np.abs(track) * dice.standard_normal(len(track), "f4") * 0.08


def voice(dice, notes, syllables, seconds):
    """A singer, who slides into notes and is never quite in tune. `syllables` has a seed for each note."""
    if dice.random() < 0.12:
        return instrument(dice, "voice", notes, seconds)
    track, previous, drift = np.zeros(int(seconds * RATE), "f4"), (-1.0, 60.0), 0.0
    tract, slope, breath = dice.uniform(0.95, 1.25), dice.uniform(0.5, 1.5), 10 ** dice.uniform(-1.8, -0.7)
    vibrato, rate, glide = dice.uniform(0, 0.7), dice.uniform(4.5, 6.5), dice.uniform(0.02, 0.08)
    aim = dice.uniform(0.08, 0.35)
    for (start, length, pitch, velocity), syllable in zip(notes, syllables, strict=True):
        word = np.random.default_rng(syllable)
        consonant = word.choice([0, 0, 0.03, 0.06, 0.1])
        t = np.arange(int((max(length - 0.5 * consonant, 0.06) + 0.04) * RATE), dtype="f4") / RATE
        drift = 0.97 * drift + dice.normal(0, 0.06)
        aimed = pitch + drift + dice.normal(0, aim)
        slide = np.clip(previous[1] - aimed, -5, 5) if start - previous[0] < 0.1 else dice.normal(-0.8, 0.8)
        curve = aimed + slide * np.exp(-t / (glide * dice.uniform(0.5, 1.5)))
        curve += vibrato * np.clip(t / 0.3 - 0.4, 0, 1) * np.sin(2 * np.pi * rate * t)
        curve += np.interp(t, np.arange(60) * 0.08, dice.normal(0, 0.12, 60))
        curve += dice.normal(-0.3, 0.7) * np.exp((t - t[-1]) / 0.05)
        k, blend = np.arange(1, int(5000 / hz_of(pitch)) + 1), np.clip(2 * t / t[-1] - 0.7, 0, 1)
        wave = np.zeros(len(t), "f4")
        for share in (1 - blend, blend):
            formants = VOWELS[word.integers(len(VOWELS))] * tract * dice.normal(1, 0.04, 3)
            gain = (np.array([1, 0.6, 0.3]) / np.hypot(1, (k[:, None] * hz_of(pitch) - formants) / 60)).sum(axis=1)
            wave += share * _tone(k**-slope * gain, curve)
        wave += breath * dice.standard_normal(len(t), "f4")
        swell = np.minimum(t / dice.uniform(0.015, 0.07), 1) * np.minimum((t[-1] - t) / 0.06, 1)
        swell *= np.exp(dice.normal(-0.2, 0.5) * t / t[-1]) * (velocity / 127) ** 2
        add(track, wave * swell, start - 0.01)
        add(track, dice.normal(0, word.uniform(0.01, 0.15), int(consonant * RATE)), start - consonant)
        previous = start + length, aimed
    return track


def drums(dice, hits, seconds):
    """`hits` are notes whose pitches are General MIDI's drums."""
    font, track = dice.choice(["own", "freepats", "sf_GMbank"]), np.zeros(int(seconds * RATE), "f4")
    if font == "own":
        t = np.arange(RATE // 2) / RATE
        noise, tom = dice.normal(0, 0.4, len(t)), np.sin(2 * np.pi * dice.uniform(90, 160) * t) * np.exp(-t / 0.12)
        kick = np.sin(2 * np.pi * (dice.uniform(45, 70) * t + 2 * (1 - np.exp(-t / 0.02)))) * np.exp(-t / 0.06)
        snare = (noise + 0.5 * np.sin(2 * np.pi * dice.uniform(160, 240) * t)) * np.exp(-t / dice.uniform(0.03, 0.1))
        hiss = np.diff(noise, prepend=0) / 2
        kit = {36: kick, 38: snare, 45: tom, 42: hiss * np.exp(-t / 0.02), 51: hiss * np.exp(-t / 0.1)}
        kit[49] = noise * np.exp(-t / 0.2)
    else:
        kit = _samples(font, None)
    levels = 10 ** dice.normal(0, 0.15, 128)
    for start, _, drum, velocity in hits:
        add(track, kit[drum][:RATE].astype("f4") * float(levels[drum] * (velocity / 127) ** 2), start)
    return track


@cache
def _samples(font, program):
    """Each pitch of a sampled instrument, played once. With no program, the drum kit."""
    channel, slot = (9 if program is None else 0), SAMPLE_S + 0.5
    track = mido.MidiTrack([mido.Message("program_change", channel=channel, program=program or 0)])
    for pitch in PITCHES:
        track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=95, time=240))
        track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=0, time=round(SAMPLE_S * 960)))
        track.append(mido.Message("control_change", channel=channel, control=120, value=0, time=240))
    with tempfile.TemporaryDirectory() as folder:
        midi, wav = f"{folder}/a.mid", f"{folder}/a.wav"
        mido.MidiFile(tracks=[track]).save(midi)
        if font == "freepats":
            call = ["timidity", "-c", "/etc/timidity/freepats.cfg", "--preserve-silence", "-EFreverb=0", "-EFchorus=0"]
            call += ["-A", "40", "-OwM", "-s", str(RATE), "-o", wav, midi]
        else:
            call = ["fluidsynth", "-niq", "-R", "0", "-C", "0", "-o", "synth.dynamic-sample-loading=1"]
            call += ["-r", str(RATE), "-O", "float", "-F", wav, str(FONTS / f"{font}.sf2"), midi]
        subprocess.run(call, check=True, capture_output=True)
        audio = soundfile.read(wav, dtype="float32", always_2d=True)[0].mean(axis=1)
    audio = np.pad(audio, (0, int(len(PITCHES) * slot * RATE))) / (np.abs(audio).max() + 1e-9)
    starts = (int((i * slot + 0.25) * RATE) for i in range(len(PITCHES)))
    length = int((SAMPLE_S + 0.2) * RATE)
    return {pitch: audio[at : at + length].astype("f2") for pitch, at in zip(PITCHES, starts, strict=True)}
