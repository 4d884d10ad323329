"""What happens to the sound on its way in: amps, rooms, phones, crowds, buzz and knocks."""

import subprocess
import tempfile
from functools import cache

import numpy as np
import soundfile
import soxr
from instruments import RATE, add, response, unit
from scipy import fft, signal

WORDS = "good evening thank you this next one is about my old town we wrote it last winter can everybody hear me"


def decibels(dice, low, high):
    return float(10 ** (dice.uniform(low, high) / 20))


@cache
def _speech(seed):
    dice = np.random.default_rng(seed)
    speaker = dice.choice(["en", "en-us", "de", "fr"]) + "+" + dice.choice(["m1", "m3", "m7", "f1", "f2", "f4"])
    with tempfile.TemporaryDirectory() as folder:
        call = ["espeak-ng", "-v", speaker, "-p", str(dice.integers(20, 90)), "-s", str(dice.integers(120, 200))]
        subprocess.run([*call, "-w", f"{folder}/a.wav", " ".join(dice.choice(WORDS.split(), 30))], check=True)
        audio, rate = soundfile.read(f"{folder}/a.wav", dtype="float32")
    audio = soxr.resample(audio, rate, RATE)
    speed = np.exp(np.interp(np.arange(len(audio)), np.arange(200) * RATE / 6, dice.normal(0, 0.08, 200)))
    return np.interp(np.cumsum(speed), np.arange(len(audio)), audio).astype("f4")  # a livelier pitch than espeak's


def talk(dice, samples, voices=1):
    speeches = (np.roll(_speech(dice.integers(60)), dice.integers(10**6)) for _ in range(voices))
    return unit(sum(np.resize(speech, samples) for speech in speeches))


def crowd(dice, samples):
    murmur = signal.lfilter([1], [1, -dice.uniform(0.7, 0.97)], dice.standard_normal(samples, "f4"))
    return unit(talk(dice, samples, dice.integers(2, 9)) + unit(murmur) * dice.uniform(0, 2))


def applause(dice, samples):
    claps = (dice.random(samples) < dice.uniform(8, 150) / RATE) * dice.random(samples)
    bursts = signal.lfilter([1], [1, -0.992], claps) * dice.standard_normal(samples)
    return unit(signal.lfilter(*signal.butter(1, [500, 3000], "band", fs=RATE), bursts))


def buzz(dice, samples):
    k = np.arange(1, dice.integers(3, 60))
    partials = k ** -dice.uniform(0.3, 1.5) * np.where(k % 2, 1, dice.uniform(0.1, 1.5)) * dice.uniform(0.5, 1, len(k))
    cycle = np.fft.irfft(np.r_[0, partials * np.exp(2j * np.pi * dice.random(len(k)))], 2048)
    return unit(cycle[(np.arange(samples) * (dice.choice([50, 60]) * 2048 / RATE)).astype(int) & 2047])


def knock(dice):
    """A jack, a bump or a stick: it rings for a few hundredths of a second."""
    hz = 10 ** dice.uniform(1.6, 3.5)
    decay = dice.uniform(0.01, 0.04) if hz < 200 else dice.uniform(0.003, 0.015)
    t = np.arange(int(6 * decay * RATE)) / RATE
    return np.exp(-t / decay) * (np.cos(2 * np.pi * hz * t) + dice.normal(0, dice.choice([0, 0.3]), len(t)))


def before_the_song(dice, samples):
    kind = dice.choice(["talk", "applause", "crowd", "sticks", "nothing"], p=[0.4, 0.13, 0.12, 0.15, 0.2])
    if kind in ("talk", "applause", "crowd"):
        return {"talk": talk, "applause": applause, "crowd": crowd}[kind](dice, samples) * decibels(dice, -16, 2)
    track, stick = np.zeros(samples, "f4"), knock(dice) * decibels(dice, 0, 20)
    for at in np.arange(0.3, samples / RATE, dice.uniform(0.35, 0.8)) if kind == "sticks" else ():
        add(track, stick, at)
    return track


def overdriven(dice, audio):
    audio = np.tanh(unit(audio) * decibels(dice, -12, 16) + dice.uniform(0, 0.3))
    return unit(signal.lfilter([1, -1], [1, -0.995], audio - audio[0]))


def room(dice, audio, rough):
    """Through a room and a microphone. `rough` is the chance of each fault."""
    samples = len(audio)
    if dice.random() < rough:
        audio = audio + crowd(dice, samples) * decibels(dice, -26, -8)
    size, echo = fft.next_fast_len(samples + RATE, True), np.zeros(RATE, "f4")
    echo[0] = 1
    if dice.random() < 0.35 + rough:
        tail = dice.normal(0, 1, RATE) * 10 ** (-3 * np.arange(RATE) / RATE / dice.uniform(0.3, 2.2))
        echo[200:] += (tail / np.linalg.norm(tail))[200:] * decibels(dice, -18, 2)
    phone = dice.random() < 0.15
    hz, low = fft.rfftfreq(size, 1 / RATE).astype("f4"), dice.uniform(150, 400) if phone else dice.uniform(20, 130)
    colour = response(dice, hz, 3) * hz**2 / (hz**2 + low**2) / np.hypot(1, hz / dice.uniform(1500, 12000))
    audio = fft.irfft(fft.rfft(audio.astype("f4"), size) * fft.rfft(echo, size) * colour, size)[:samples]
    audio = unit(audio) + dice.standard_normal(samples, "f4") * decibels(dice, -65, -28)
    if dice.random() < rough:
        audio += buzz(dice, samples) * decibels(dice, -40, -10)
    if phone or dice.random() < 0.15:  # a compressor
        power = signal.lfilter([0.001], [1, -0.999], audio**2)
        audio = unit(audio * (power + 0.01) ** -dice.uniform(0.1, 0.3))
    for _ in range(dice.integers(1, 4) * (dice.random() < rough)):
        add(audio, knock(dice) * decibels(dice, 6, 36), dice.uniform(0, samples / RATE))
    return np.clip(audio * decibels(dice, -64 if dice.random() < 0.1 else -42, -14), -1, 1)
