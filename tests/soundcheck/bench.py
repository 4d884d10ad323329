"""The effects patch in Pd's batch mode, with files for its sound card and a timed list for its socket."""

import subprocess

import numpy as np
import soundfile

from bridge.ear.pd import PATCHES, find_pd
from tests.daemon.osc import osc

RATE = 44100
FLAGS = ["-nogui", "-nrt", "-batch", "-nosound", "-nomidi", "-noprefs", "-stderr", "-r", str(RATE)]
SOCKET = "#N canvas 0 0 99 99 12; #X obj 0 0 inlet; #X obj 0 0 r udp; #X obj 0 0 outlet; #X obj 50 0 outlet;"
SOCKET += "#X connect 1 0 2 0;"
SPEAKERS = "#N canvas 0 0 99 99 12; #X obj 0 0 inlet~; #X obj 50 0 inlet~; #X obj 0 0 tabwrite~ left;"
SPEAKERS += "#X obj 0 0 tabwrite~ right; #X obj 0 0 r go; #X connect 0 0 2 0; #X connect 1 0 3 0;"
SPEAKERS += "#X connect 4 0 2 0; #X connect 4 0 3 0;"
INPUT = "#N canvas 0 0 99 99 12; #X obj 0 0 r go; #X obj 0 0 tabplay~ in\\$1; #X obj 0 0 outlet~;"
INPUT += "#X obj 0 0 table in\\$1; #X connect 0 0 1 0; #X connect 1 0 2 0;"
DRIVER = "#N canvas 0 0 99 99 12; #X obj 0 0 r cues; #X obj 0 0 qlist; #X obj 0 0 r files; #X obj 0 0 soundfiler;"
DRIVER += "#X obj 0 0 table left {size}; #X obj 0 0 table right {size}; #X connect 0 0 1 0; #X connect 2 0 3 0;"


def render(folder, sound, cues, edits=None):
    """`sound` is (samples, 4), and a cue is (seconds, address, *args). `edits` is {patch: {old: new}}."""
    for patch in PATCHES.glob("*.pd"):
        text = patch.read_text()
        for old, new in (edits or {}).get(patch.name, {}).items():
            assert old in text
            text = text.replace(old, new)
        if patch.name == "stagebridge-effects.pd":
            text = text.replace("netreceive -u -b -f", "socket").replace("adc~", "input").replace("dac~", "speakers")
        (folder / patch.name).write_text(text)
    for name, text in {"socket": SOCKET, "speakers": SPEAKERS, "input": INPUT}.items():
        (folder / f"{name}.pd").write_text(text)
    (folder / "driver.pd").write_text(DRIVER.format(size=len(sound)))
    soundfile.write(folder / "in.wav", sound, RATE, "FLOAT")
    lines, now_s = ["files read -resize in.wav in1 in2 in3 in4", "go bang"], 0
    for time_s, *message in sorted(cues, key=lambda cue: cue[0]):
        lines.append(f"{(time_s - now_s) * 1000:.3f} udp {' '.join(map(str, osc(*message)))}")
        now_s = time_s
    lines += [f"{(len(sound) / RATE - now_s) * 1000 + 50:.3f} files write -bytes 4 out.wav left right", "pd quit"]
    (folder / "cues.txt").write_text(";\n".join(lines) + ";\n")
    call = [find_pd(), *FLAGS, "-open", "driver.pd", "-open", "stagebridge-effects.pd"]
    call += ["-send", "cues read cues.txt; cues bang"]
    said = subprocess.run(call, cwd=folder, capture_output=True, text=True, timeout=120, check=True).stderr
    assert [line for line in said.splitlines() if "biggest amplitude" not in line] == [], said
    return soundfile.read(folder / "out.wav")[0]


def tone(seconds, level=0.05, channels=(1,), hz=113.0):
    """It fades in, so that its own start is no click in the echoes."""
    time_s = np.arange(round(seconds * RATE)) / RATE
    wave = level * np.sin(2 * np.pi * hz * time_s) * np.sin(np.pi / 2 * np.minimum(time_s / 0.1, 1)) ** 2
    return np.stack([wave * (channel in channels) for channel in (1, 2, 3, 4)], axis=1)


def click_db(sound):
    """The highest peak above 4 kHz, where a low tone has nothing, and a step has plenty."""
    taps = np.arange(-100, 101)
    lows = np.sinc(2 * 4000 / RATE * taps) * np.kaiser(len(taps), 14)
    highs = (taps == 0) - lows / lows.sum()
    return 20 * np.log10(max(np.abs(np.convolve(side, highs, "valid")).max() for side in sound.T) + 1e-12)


def level_db(sound, start_s, end_s):
    return 10 * np.log10(np.mean(sound[round(start_s * RATE) : round(end_s * RATE)] ** 2) + 1e-30)
