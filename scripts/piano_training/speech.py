"""Talk, which the piano's network must not take for notes."""

import subprocess
import tempfile
from functools import cache

import numpy as np
import soundfile
import soxr

from bridge.ear.frame import RATE

WORDS = "good evening thank you this next one is about my old town we wrote it last winter can everybody hear me"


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


def unit(audio):
    return (audio / (np.sqrt(np.mean(audio**2)) + 1e-9)).astype("f4")
