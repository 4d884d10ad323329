"""All of a setlist's devices, behind one door."""

from __future__ import annotations

from functools import partial

from bridge.devices.health import Notify, Verdict
from bridge.devices.midi import MidiOutput
from bridge.devices.osc import OscOutput
from bridge.devices.tempo import TempoSender
from bridge.errors import Problem, UserError
from bridge.setlist.actions import Control, Message
from bridge.setlist.model import Device, OscLink, Setlist

Output = OscOutput | MidiOutput


class Rig:
    """`notify(device, ok, text)` is called, from any thread, when a device stops working or works again."""

    def __init__(self, setlist: Setlist, notify: Notify) -> None:
        self._devices = setlist.devices
        self._notify = notify
        self._outputs: dict[str, Output] = {}
        self._tempi: list[TempoSender] = []

    def open(self, strict: bool = True) -> None:
        """Raises UserError naming every device that cannot be opened, and then leaves none open.

        With `strict` False, each such device is told to `notify`, and is connected when it appears.
        """
        problems: list[Problem] = []
        for device in self._devices:
            try:
                self._outputs[device.name] = self._open(device)
            except UserError as error:
                if not strict:
                    self._notify(device.name, False, error.problems[0].message)
                    continue
                problems += [Problem(f'Device "{device.name}": {p.message}', p.where) for p in error.problems]
        if problems:
            self.close()
            raise UserError(*problems)
        # Clock has no channel: two devices on one port share it, or both would hear double time.
        tempi = {
            (self._outputs[d.name], d.tempo): d.tempo for d in self._devices if d.tempo and d.name in self._outputs
        }
        self._tempi = [TempoSender(tempo, output.send) for (output, _), tempo in tempi.items()]

    def send(self, device: str, message: Message) -> bool:
        """Never waits and never raises. False if the device is down: the message is then dropped."""
        output = self._outputs.get(device)
        if output is not None:
            output.send(message)
        return output is not None

    def panic(self) -> None:
        """Ends every note and freezes every fade. The safe state is the caller's to send, after this."""
        for device in self._devices:
            if not isinstance(device.link, OscLink):
                self.send(device.name, Control(device.link.channel, 123, 0))

    def probe(self, timeout_s: float) -> list[tuple[str, Verdict, str]]:
        """For the soundcheck, after `open(strict=False)`: each device's name, a verdict and a sentence."""
        return [
            (d.name, "unknown", "It cannot answer.")
            if d.name in self._outputs
            else (d.name, "failed", "It is missing.")
            for d in self._devices
        ]

    def set_tempo(self, bpm: float | None) -> None:
        """Call it as often as you like. None means unknown: the devices keep the last tempo."""
        for tempo in self._tempi:
            tempo.set(bpm)

    def close(self) -> None:
        """Sends what is waiting, and ends every note."""
        tempi, self._tempi = self._tempi, []
        for tempo in tempi:
            tempo.close()
        outputs, self._outputs = self._outputs, {}
        for output in set(outputs.values()):
            output.close()

    def _open(self, device: Device) -> Output:
        report = partial(self._report, device.name)
        if isinstance(device.link, OscLink):
            osc = OscOutput(device.link, device.where, report)
            osc.open()
            return osc
        midi = MidiOutput(device.link.port, device.where, report)
        try:
            name = midi.find()
            # Devices chained on one cable share its port: that keeps their order, and Windows opens a port only once.
            for output in self._outputs.values():
                if isinstance(output, MidiOutput) and output.name == name:
                    midi.close()
                    return output
            midi.open()
        except UserError:
            midi.close()
            raise
        return midi

    def _report(self, device: str, ok: bool, text: str) -> None:
        outputs = dict(self._outputs)
        for name, output in outputs.items():
            if output is outputs.get(device):
                self._notify(name, ok, text)
