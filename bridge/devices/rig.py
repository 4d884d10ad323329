"""All of a setlist's devices, behind one door."""

from __future__ import annotations

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from bridge.devices.dmx import DmxOutput
from bridge.devices.health import Notify, Verdict
from bridge.devices.midi import MidiOutput
from bridge.devices.osc import OscOutput
from bridge.devices.output import Output
from bridge.devices.tempo import TempoSender
from bridge.errors import Problem, UserError
from bridge.setlist.actions import Message
from bridge.setlist.model import Device, DmxLink, MidiLink, OscLink, Setlist

STRICT_WAIT_S = 5.0  # for a name lookup, a connection and an answer
BRIEF_WAIT_S = 0.3  # gear that is there answers well within this, and so gets the very first cues


class Rig:
    """`notify(device, ok, text)` is called, from any thread, when a device stops working or works again.

    A device that works again has missed whatever was sent meanwhile, and needs its state again.
    """

    def __init__(self, setlist: Setlist, notify: Notify) -> None:
        self._devices = setlist.devices
        self._notify = notify
        self._outputs: dict[str, Output] = {}
        self._tempi: dict[tuple[Output, object], TempoSender] = {}
        self._told: dict[str, bool] | None = None  # whether each device works; None until the rig is open
        self._telling = threading.RLock()

    def open(self, strict: bool = True) -> None:
        """Raises UserError naming every device that cannot be reached, and then leaves none open.

        With `strict` False, each such device is told to `notify`, and is connected when it appears.
        """
        for device in self._devices:
            self._outputs[device.name] = self._start(device)
        end = time.monotonic() + (STRICT_WAIT_S if strict else BRIEF_WAIT_S)
        for output in self._outputs.values():
            output.health.known.wait(max(0.0, end - time.monotonic()))
        if strict and (problems := [self._problem(d) for d in self._devices if not self._works(d)]):
            self.close()
            raise UserError(*problems)
        with self._telling:
            self._told = {}
            for name, output in self._outputs.items():
                self._tell(name, output.health.ok, output.health.text)
        # Clock has no channel: two devices on one port share it, or both would hear double time.
        tempi = {(self._outputs[d.name], d.tempo): d.tempo for d in self._devices if d.tempo is not None}
        self._tempi = {key: TempoSender(tempo, key[0].send) for key, tempo in tempi.items()}

    def send(self, device: str, message: Message) -> bool:
        """Never waits and never raises. False if the device is down: the message is then dropped."""
        output = self._outputs.get(device)
        return output is not None and output.send(message)

    def set_tempo(self, bpm: float | None) -> None:
        """Call it as often as you like. None means unknown: the devices keep the last tempo."""
        for tempo in self._tempi.values():
            tempo.set(bpm)

    def panic(self) -> None:
        """Ends every note and freezes every fade. The safe state is the caller's to send, after this."""
        for output in dict.fromkeys(self._outputs.values()):
            output.panic()

    def probe(self, timeout_s: float) -> list[tuple[str, Verdict, str]]:
        """For the soundcheck, after `open(strict=False)`: each device's name, a verdict and a sentence."""
        with ThreadPoolExecutor(max(1, len(self._devices))) as pool:
            found = pool.map(lambda device: self._outputs[device.name].probe(device, timeout_s), self._devices)
            return [(device.name, *verdict) for device, verdict in zip(self._devices, found, strict=True)]

    def close(self) -> None:
        """Sends what is waiting, ends every note, and ends the DMX streams."""
        self._told = None
        tempi, self._tempi = self._tempi, {}
        outputs, self._outputs = self._outputs, {}
        for parts in tempi.values(), dict.fromkeys(outputs.values()):
            closers = [threading.Thread(target=part.close) for part in parts]
            for closer in closers:
                closer.start()
            for closer in closers:
                closer.join()

    def _start(self, device: Device) -> Output:
        report = partial(self._report, device.name)
        output: Output
        match device.link:
            case OscLink():
                output = OscOutput(device.link, device.query, report)
            case DmxLink():
                output = DmxOutput(device.link, report)
            case MidiLink(port, channel):
                output = MidiOutput(port, report)
                # Devices chained on one cable share its port: that keeps their order, and Windows opens it only once.
                for other in self._outputs.values():
                    if isinstance(other, MidiOutput) and other.name == output.name:
                        output.close()
                        other.channels.add(channel)
                        return other
                output.channels.add(channel)
        output.start()
        return output

    def _works(self, device: Device) -> bool:
        health = self._outputs[device.name].health
        return health.known.is_set() and health.ok

    def _problem(self, device: Device) -> Problem:
        text = self._outputs[device.name].health.text or "It cannot be reached in time. Check the network."
        return Problem(f'Device "{device.name}": {text}', device.where)

    def _report(self, device: str, ok: bool, text: str) -> None:
        with self._telling:
            outputs = dict(self._outputs)
            for name, output in outputs.items():
                if output is outputs.get(device):
                    self._tell(name, ok, text)
        for (output, _), tempo in self._tempi.items():
            if ok and output is outputs.get(device):
                tempo.repeat()

    def _tell(self, name: str, ok: bool, text: str) -> None:
        told = self._told
        if told is not None and told.get(name, True) != ok:
            told[name] = ok
            self._notify(name, ok, text)
