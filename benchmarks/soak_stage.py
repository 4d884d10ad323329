"""The soak's stage: a player who never stops, six devices, a pedal, and a real daemon among them."""

import contextlib
import json
import math
import subprocess
import sys
import threading
import time
from typing import NamedTuple

import yaml

from bridge.ear.frame import RATE
from tests.daemon.osc import Peer, osc
from tests.support.faulty import Gear
from tests.support.jack import jack_server
from tests.support.music import MELODY, RIFF, SHORT, gig, write_show
from tests.support.soundcard import SoundCard

SONGS = (MELODY, SHORT, RIFF)
SECTIONS = [(song.name, section) for song in SONGS for section in song.form]
PATIENCE_S = 20.0


class Turn(NamedTuple):
    """One playing of a section, on the monotonic clock."""

    number: int  # in SECTIONS
    start_s: float
    end_s: float


class Amp:
    """A MIDI device that keeps what it hears across a replug, but not its state."""

    def __init__(self, jack):
        self.heard, self.state = [], {}
        self._jack, self._port, self._read, self._turn = jack, None, 0, threading.Lock()
        self.switch_on()

    def switch_on(self):
        with self._turn:
            self._port, self._read = self._jack.device("Helix"), 0

    def switch_off(self):
        self.listen()
        with self._turn:
            self._port.close()
            self.state = {}

    def listen(self):
        with self._turn:
            messages = self._port.messages
            for status, *data in messages[self._read :]:
                if status == 0x90:
                    self.heard.append((time.monotonic(), "/cue", (data[0],)))
                elif status == 0xC0:
                    self.state = {"program": data[0]}  # a preset resets its controls
                elif status == 0xB0 and data[0] == 69:
                    self.state["cc"] = data[1]
            self._read = len(messages)


class Stage(contextlib.ExitStack):
    def __init__(self, folder, environment):
        super().__init__()
        self.folder, self._environment = folder, environment
        self.events = []  # (when it was read, event), without the readings
        self.errors = (folder / "stderr.txt").open("w+")
        self.look = 0  # an edit changes it
        self.daemon = None

    def open(self):
        self.jack = self.enter_context(jack_server(patience_ms=30))
        self.card = self.enter_context(contextlib.closing(SoundCard(self.folder)))
        self.peer = self.enter_context(contextlib.closing(Peer()))
        kinds = {"desk": False, "mixer": False, "lights": False, "qlab": True, "tablet": True}
        self.gear = {name: self.enter_context(contextlib.closing(Gear(tcp))) for name, tcp in kinds.items()}
        self.gear["amp"], self.pedal = Amp(self.jack), self.jack.pedal("FS-6")
        self.setlist = write_show(self.folder, SONGS)
        self._songs = yaml.safe_load(self.setlist.read_text())["songs"]
        self.write_setlist()
        self._night = gig(*SONGS, gap_s=5.0).rest(3.0)
        self._audio = self._night.audio()
        closing = threading.Event()
        threading.Thread(target=self._listen_to_amp, args=(closing,), daemon=True).start()
        self.callback(closing.set)
        self.callback(lambda: self.daemon and (self.daemon.kill(), self.daemon.wait()))

    def write_setlist(self, **hints):
        gear = self.gear
        devices = {
            "desk": {"osc": gear["desk"].address},
            "mixer": {"osc": gear["mixer"].address, "model": "x32"},
            "qlab": {"osc": gear["qlab"].address, "model": "qlab", "transport": "tcp-slip"},
            "tablet": {"osc": gear["tablet"].address, "transport": "tcp-slip"},
            "lights": {"artnet": gear["lights"].address},
            "amp": {"midi": "Helix"},
        }
        for song in self._songs:
            numbers = [number for number, (name, _) in enumerate(SECTIONS) if name == song["name"]]
            song["sections"] = {SECTIONS[number][1]: {"actions": self._actions(number)} for number in numbers}
        self._songs[1]["sections"]["chorus"].update(hints)
        show = {
            "devices": devices,
            "input": {"device": "default"},
            "pedal": {"midi": "FS-6", "cc": 80, "kind": "momentary"},
            "pages": {"device": "tablet", "next": {"send": "/next"}, "previous": {"send": "/previous"}},
            "safe": [{"lights": {"channels": {1: 255}}}, {"mixer": {"levels": {1: -90}}}, {"amp": {"program": 99}}],
            "songs": self._songs,
        }
        self.setlist.write_text(yaml.safe_dump(show, sort_keys=False))

    def _actions(self, number):
        return [
            *({name: {"send": "/cue", "args": [number]}} for name in ("desk", "mixer", "qlab")),
            {"amp": {"note": number}},
            {"amp": {"program": number // 2}},
            {"amp": {"cc": 69, "value": number, "delay": "100ms"}},
            {"mixer": {"levels": {1: -number / 2}, "fade": "300ms"}},
            {"qlab": {"send": "/look", "args": [number + self.look], "once": False}},
            {"lights": {"channels": {1: number + 1}, "fade": "300ms"}},
            {"page": number // 2 + 1, "lead": "1s"},
        ]

    def wrong_state(self, number):
        """Each device that is not as that section has it."""
        gear = self.gear
        found = {
            "amp": (gear["amp"].state, {"program": number // 2, "cc": number}),
            "mixer": (round(gear["mixer"].state.get("/ch/01/mix/fader", [0])[0], 3), round(0.75 - number / 80, 4)),
            "qlab": (gear["qlab"].state.get("/look"), (number + self.look,)),
            "lights": (gear["lights"].state.get("dmx", [None])[0], number + 1),
            "tablet": (1 + len(gear["tablet"].got("/next")) - len(gear["tablet"].got("/previous")), number // 2 + 1),
        }
        if math.isclose(*found["mixer"], abs_tol=0.002):
            del found["mixer"]
        return [f"{name} has {has}, not {wanted}" for name, (has, wanted) in found.items() if has != wanted]

    def command(self):
        return [sys.executable, "-m", "bridge", "run", str(self.setlist), "--listen", "0", "--json"]

    def environment(self):
        return {**self._environment(), **self.card.env}

    def start_daemon(self):
        since_s = time.monotonic()
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": self.errors}
        self.daemon = subprocess.Popen(self.command(), env=self.environment(), **pipes)
        threading.Thread(target=self._read, args=(self.daemon.stdout,), daemon=True).start()
        self.port = self.wait_for(since_s, "ready", patience_s=300)[1]["port"]
        self.wait_for(since_s, "input", source="pd")

    def start_playing(self):
        self._start_s = self.card.play(self._audio, loop=True)

    def turns(self, until_s):
        lap_s = len(self._audio) / RATE
        for lap in range(math.ceil((until_s - self._start_s) / lap_s)):
            for number, played in enumerate(self._night.sections):
                start_s, end_s = (self._start_s + lap * lap_s + at_s for at_s in (played.start_s, played.end_s))
                if start_s < until_s:
                    yield Turn(number, start_s, end_s)

    def press(self):
        self.pedal.send(0xB0, 80, 127)
        self.pedal.send(0xB0, 80, 0)

    def tell(self, command):
        self.peer.send(self.port, osc(f"/stagebridge/{command}"))

    def seen(self, since_s, kind, **fields):
        wanted = {"event": kind, **fields}.items()
        return [(at_s, event) for at_s, event in self.events if at_s >= since_s and wanted <= event.items()]

    def wait_for(self, since_s, kind, patience_s=PATIENCE_S, **fields):
        deadline = time.monotonic() + patience_s
        while not (found := self.seen(since_s, kind, **fields)):
            if time.monotonic() > deadline:
                raise TimeoutError(f"no {kind} {fields}")
            time.sleep(0.05)
        return found[0]

    def _read(self, lines):
        with lines:
            for line in lines:
                if line.endswith(b"\n") and (event := json.loads(line))["event"] not in ("position", "matches"):
                    self.events.append((time.monotonic(), event))

    def _listen_to_amp(self, closing):
        while not closing.wait(0.03):
            self.gear["amp"].listen()
