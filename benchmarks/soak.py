"""A show in real time, with faults at random. Exits 1 unless it survives. docs/faults.md gives the method.

    python -m benchmarks.soak [--minutes 30] [--seed 1] [--keep FOLDER]

It needs Linux, Pd, JACK and the dev extras.
"""

import argparse
import json
import os
import random
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.soak_faults import EVERYTHING, FAULTS, KILLS
from benchmarks.soak_stage import SECTIONS, Stage
from tests.support.processes import is_alive, memory_mb, pd_of

SETTLE_S = 6.0  # after a fault, before the state must be right
FIRST_CUE_S = 2.0  # a song's first cue comes only once the song is recognised
OTHER_CUE_S = 0.5
WARM_UP_S = 120.0  # of the last daemon, before its memory counts
FLAT_MB = 5.0


class Soak:
    def __init__(self, stage, seed):
        self.stage, self.random = stage, random.Random(seed)
        self.failures, self.outages, self.memory = [], [], []
        self.faults, self.delays, self.state_checks = Counter(), defaultdict(list), 0

    def run(self, seconds):
        """The daemon is killed only in the first half, so that one process lives long enough to show a leak."""
        self.stage.start_daemon()
        self.stage.start_playing()
        self.start_s = self.born_s = time.monotonic()
        deck = []
        while time.monotonic() < self.start_s + seconds:
            time.sleep(SETTLE_S)
            self.check_state()
            self.memory.append((time.monotonic(), memory_mb(self.stage.daemon.pid)))
            time.sleep(self.random.uniform(0, 3))
            deck = deck or self.random.sample([*FAULTS, *KILLS, *KILLS], len(FAULTS) + 2 * len(KILLS))
            while deck and deck[-1] in KILLS and time.monotonic() > self.start_s + seconds / 2:
                deck.pop()
            if deck:
                self.cause(deck.pop())
        time.sleep(SETTLE_S)
        self.check_state()
        self.end_s, pd = time.monotonic(), pd_of(self.stage.daemon.pid)
        self.stage.daemon.send_signal(signal.SIGTERM)
        if self.stage.daemon.wait(60) != 0 or is_alive(pd):
            self.fail("the stop was not clean")
        self.stage.errors.seek(0)
        if errors := self.stage.errors.read():
            self.fail(f"standard error: {errors[:500]}")

    def cause(self, name):
        start_s = time.monotonic()
        print(f"{start_s - self.start_s:7.1f}  {name}", flush=True)
        self.faults[name] += 1
        try:
            away, delays = (FAULTS | KILLS)[name](self.stage, self.random.uniform(1, 5))
        except (AssertionError, TimeoutError) as error:
            self.fail(f"{name}: {error}")
            away, delays = EVERYTHING, {}
        self.outages.append((away, start_s, time.monotonic()))
        self.born_s = time.monotonic() if name in KILLS else self.born_s
        for what, delay_s in delays.items():
            self.delays[name, what].append(delay_s)

    def check_state(self):
        """At the next moment in the middle of a section, when fades are over and no page is due."""
        now_s = time.monotonic()
        turn = next(turn for turn in self.stage.turns(now_s + 60) if turn.end_s - 1.6 > max(now_s, turn.start_s + 1.9))
        time.sleep(max(0.0, turn.start_s + 1.9 - now_s))
        self.state_checks += 1
        for wrong in self.stage.wrong_state(turn.number):
            self.fail(f"in {SECTIONS[turn.number]}, {wrong}")

    def count_one_shots(self):
        turns, counts = list(self.stage.turns(self.end_s)), Counter()
        for name in ("desk", "mixer", "qlab", "amp"):
            heard = Counter()
            for at_s, _, (number,) in (item for item in self.stage.gear[name].heard if item[1] == "/cue"):
                turn = min((t for t in turns if t.number == number), key=lambda t: abs(t.start_s - at_s), default=None)
                heard[turn] += 1
                if turn is None or not turn.start_s - OTHER_CUE_S < at_s < turn.end_s + OTHER_CUE_S:
                    counts["out of place"] += 1
                    self.fail(f"{name} got the one-shot of {SECTIONS[number]} outside that section", at_s)
            for turn in turns:
                verdict = "arrived" if heard[turn] == 1 else "doubled" if heard[turn] else "lost"
                if verdict == "lost" and self.is_excused(name, turn):
                    verdict = "missed in an outage"
                counts[verdict] += 1
                if verdict in ("doubled", "lost"):
                    self.fail(f"{name}: the one-shot of {SECTIONS[turn.number]} was {verdict}", turn.start_s)
        return counts

    def is_excused(self, device, turn):
        first = turn.number == 0 or SECTIONS[turn.number - 1][0] != SECTIONS[turn.number][0]
        due_s = turn.start_s + (FIRST_CUE_S if first else OTHER_CUE_S)
        return any(away in (device, EVERYTHING) and a < due_s and turn.start_s < b for away, a, b in self.outages)

    def fail(self, text, at_s=None):
        self.failures.append(f"{(at_s or time.monotonic()) - self.start_s:7.1f}  FAILED {text}")
        print(self.failures[-1], flush=True)

    def report(self):
        shots = self.count_one_shots()
        sizes = [(at_s, size) for at_s, size in self.memory if at_s > self.born_s + WARM_UP_S] or self.memory[-1:]
        if sizes[-1][1] - sizes[0][1] > FLAT_MB:
            self.fail("memory grew")
        print(f"\n{(self.end_s - self.start_s) / 60:.1f} minutes, {self.faults.total()} faults")
        for name, times in self.faults.most_common():
            worst = [f"{what} {max(delays):.2f} s" for (fault, what), delays in self.delays.items() if fault == name]
            print(f"  {name:<26}{times:>3}   {', '.join(worst)}")
        print(f"one-shots: {dict(shots)}\nchecks of every device's state: {self.state_checks}")
        minutes = (sizes[-1][0] - sizes[0][0]) / 60
        print(f"memory: {sizes[0][1]:.1f} MB, and {sizes[-1][1]:.1f} MB {minutes:.1f} minutes later")
        print("\n".join(sorted(self.failures)) or "It survived.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder, to keep the show, logs and events")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (args.keep or Path(scratch)).absolute()
        folder.mkdir(exist_ok=args.keep is None)
        private = {"STAGEBRIDGE_STATE": str(folder / "state"), "STAGEBRIDGE_CACHE": str(folder / "cache")}
        with Stage(folder, lambda: {**os.environ, **private}) as stage:
            stage.open()
            soak = Soak(stage, args.seed)
            try:
                soak.run(args.minutes * 60)
            finally:
                start_s = getattr(soak, "start_s", 0.0)
                lines = [json.dumps({"wall": round(at_s - start_s, 2), **event}) for at_s, event in stage.events]
                (folder / "events.jsonl").write_text("\n".join(lines))
            soak.report()
    return 1 if soak.failures else 0


if __name__ == "__main__":
    sys.exit(main())
