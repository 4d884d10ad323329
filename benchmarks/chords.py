"""Chords of generated progressions on sampled instruments: python -m benchmarks.chords FOLDER [SEED]

It keeps what it renders in FOLDER. Each instrument plays each style once, in a random key, tempo and tuning.
Two chords in five are sevenths, except on the distorted guitars.
"""

import json
import random
import sys
import time
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.sampled import RATE, record
from bridge.listen import ChordEar, find_chords

STEP_S, BARS = 0.05, 10
BASS, FLUTE = 33, 73
PROGRAMS = {"piano": 0, "e-piano": 4, "organ": 16, "nylon": 24, "steel": 25, "clean": 27, "driven": 29, "amp": 27}
STYLES = ("held", "strum", "arpeggio", "inverted", "band")
STEPS = {"": (0, 4, 7), "m": (0, 3, 7), "7": (0, 4, 7, 10), "maj7": (0, 4, 7, 11), "m7": (0, 3, 7, 10)}
DEGREES = ((0, "", "maj7"), (2, "m", "m7"), (4, "m", "m7"), (5, "", "maj7"), (7, "", "7"), (9, "m", "m7"), (4, "", "7"))
ROOTS = "C D EF G A B"


def voicing(root, kind, inverted, dice):
    """A barre chord on the sixth or the fifth string, or a close chord over its third or fifth."""
    _, third, fifth, *seventh = STEPS[kind]
    if inverted:
        bass = 43 + (root + dice.choice([third, fifth]) - 43) % 12
        return [bass, *sorted(55 + (root + step - 55) % 12 for step in STEPS[kind])]
    low = 40 + (root - 40) % 12
    shape = [0, 7, seventh[0] if seventh else 12, 12 + third, 19, 24]
    return [low + step for step in (shape if low < 45 else [0, 7, shape[2], 12 + third, 19])]


def bar(keys, style, dice):
    """(channel, beat, beats, key) for four beats."""
    if style == "arpeggio":
        order = [keys[0], *keys[2:], *keys[-2:0:-1], keys[2]][:8]
        return [(0, i / 2, min(2, 4 - i / 2), key) for i, key in enumerate(order)]
    strokes = {"held": [(0, 4)], "inverted": [(0, 2), (2, 2)]}.get(style, [(0, 1), (1, 0.5), (1.5, 1), (2.5, 1.5)])
    notes = [
        (0, beat + 0.02 * i, beats - 0.02 * i, key)
        for beat, beats in strokes
        for i, key in enumerate(keys[:-5:-1] if beat % 1 else keys)
    ]
    if style == "band":
        notes += [(1, beat, 0.9, keys[0] - 12 + 7 * (beat == 2)) for beat in range(4)]
        notes += [(2, beat, 1, 64 + (dice.choice(keys) + 2 * (beat == 3) - 64) % 12) for beat in range(4)]
        notes += [(9, i / 2, 0.2, key) for i in range(8) for key in (42, *{0: [36], 2: [38]}.get(i % 4, []))]
    return notes


def render(path, instrument, style, dice):
    key, beat_s, last, notes, truth = dice.randrange(12), 60 / dice.uniform(80, 140), None, [], []
    for number in range(BARS):
        last = step, triad, seventh = dice.choice([d for d in DEGREES if d != last])
        kind = seventh if dice.random() < 0.4 and instrument not in ("driven", "amp") else triad
        root, start_s = (key + step) % 12, 1 + 4 * number * beat_s
        truth.append((start_s, start_s + 4 * beat_s, root, kind))
        for channel, beat, beats, note in bar(voicing(root, kind, style == "inverted", dice), style, dice):
            notes.append((channel, start_s + beat * beat_s, beats * beat_s, note, dice.randint(65, 100)))
    record(path, notes, (PROGRAMS[instrument], BASS, FLUTE), dice, drive=1.5 * (instrument == "amp"))
    path.with_suffix(".json").write_text(json.dumps(truth))


def parsed(spelling):
    if spelling in (None, "N.C."):
        return None
    shift = {"#": 1, "b": -1}.get(spelling[1:2], 0)
    return (ROOTS.index(spelling[0]) + shift) % 12, spelling[1 + abs(shift) :]


def live(path):
    """(time, spelling) at each change."""
    ear, audio, step, changes = ChordEar(), soundfile.read(path, dtype="float32")[0], round(STEP_S * RATE), [(0, None)]
    for start in range(0, len(audio), step):
        if (chord := ear.hear(audio[start : start + step])) != changes[-1][1]:
            changes.append(((start + step) / RATE, chord))
    return changes


def score(changes, truth):
    """Shares of the time with the triad and the whole chord right, and of changes within 200 ms; delay; names a bar."""
    starts, triads, wholes, errors = [at for at, _ in changes], [], [], []
    for start_s, end_s, root, kind in truth:
        same = [
            (c := parsed(name)) is not None and (c[0], STEPS.get(c[1], ())[:3]) == (root, STEPS[kind][:3])
            for _, name in changes
        ]
        for i in np.searchsorted(starts, np.arange(start_s, end_s, STEP_S), "right") - 1:
            triads.append(same[i])
            wholes.append(parsed(changes[i][1]) == (root, kind))
        errors.append(min((abs(at - start_s) for at, right in zip(starts, same, strict=True) if right), default=9))
    names = sum(name not in (None, "N.C.") for _, name in changes)
    shares = [100 * np.mean(hits) for hits in (triads, wholes, np.array(errors) <= 0.2)]
    return [*shares, 1000 * np.median(errors), names / len(truth)]


def clips(folder, seed):
    folder.mkdir(parents=True, exist_ok=True)
    for instrument in PROGRAMS:
        for style in STYLES:
            path = folder / f"{instrument}-{style}-{seed}.wav"
            if not path.with_suffix(".json").exists():
                render(path, instrument, style, random.Random(path.stem))
            yield instrument, style, path, json.loads(path.with_suffix(".json").read_text())


def main(folder, seed="1"):
    rows, cpu_s, seconds = {name: [] for name in (*PROGRAMS, *STYLES, "all")}, np.zeros(2), 0.0
    for instrument, style, path, truth in clips(Path(folder), seed):
        clock = [time.process_time()]
        chart = [(chord.start_s, chord.spelling) for chord in find_chords(path)]
        clock.append(time.process_time())
        heard = live(path)
        cpu_s, seconds = cpu_s + np.diff([*clock, time.process_time()]), seconds + soundfile.info(path).duration
        for name in (instrument, style, "all"):
            rows[name].append(score(chart, truth) + score(heard, truth))
    columns = ("triad %", "chord %", "200ms %", "median ms", "names/bar")
    print(f"{'':9}{'files':>50}{'live':>50}\n{'':9}" + "".join(f"{column:>10}" for column in columns * 2))
    for name, scores in rows.items():
        middles = np.where(["median" in column for column in columns * 2], np.median(scores, 0), np.mean(scores, 0))
        print(f"{name:9}" + "".join(f"{value:10.2f}" for value in middles))
    print(f"x real time, by CPU time: files {seconds / cpu_s[0]:.0f}, live {seconds / cpu_s[1]:.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
