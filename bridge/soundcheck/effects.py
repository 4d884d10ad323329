"""Runs the effects patch in a Pd of its own, and starts it again if it stops."""

from __future__ import annotations

import contextlib
import re
import socket
import time
from collections.abc import Callable
from pathlib import Path

from bridge.devices.osc import encode
from bridge.ear.inputs import choose_input, input_flags, try_flags
from bridge.ear.pd import PROBE_TIMEOUT_S
from bridge.errors import UserError
from bridge.setlist.actions import Osc
from bridge.setlist.model import Input
from bridge.soundcheck.pd import PatchPd

PATCH = "stagebridge-effects.pd"
HOST = "127.0.0.1"
JACK_CLIENT = "stagebridge-effects"
INPUTS = (4, 2, 1)  # the mixer has four channels, and takes as many as the interface has
PING_S = 0.25
HUNG_S = 5.0  # without an answer: well past any stall of a busy machine
_OUTPUT_FAILED = re.compile(r"ALSA (in|out)put error|error:|error opening|wave(In|Out)Open", re.IGNORECASE)


def run_effects(
    port: int, device: str | None, buffer_ms: int, on_ready: Callable[[], None], on_trouble: Callable[[str], None]
) -> None:
    """Until it is interrupted. `on_ready` is called each time that a new Pd answers."""
    _refuse_busy(port)
    buffer = ["-audiobuf", str(buffer_ms)]
    pd = PatchPd(PATCH, f"stagebridge-effects-port {port}", lambda program: audio_flags(program, device) + buffer)
    with contextlib.ExitStack() as stack:
        stack.callback(pd.stop)
        asker = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        asker.bind((HOST, 0))
        asker.settimeout(PING_S)
        pd.start()
        if not _answers(asker, port, pd, PROBE_TIMEOUT_S):
            raise UserError(f'The effects patch would not start. Pd said "{pd.last_words()}". Try opening it in Pd.')
        while True:
            on_ready()
            while _answers(asker, port, pd, HUNG_S):
                time.sleep(PING_S)
            on_trouble("Pd has stopped. Starting it again.")
            _restart(asker, port, pd, on_trouble)


def audio_flags(pd: Path, device: str | None) -> list[str]:
    """The input is chosen as for a show, and the sound leaves by the same device."""
    flags = [flag for flag in _widest_input(pd, device) if flag != "-nodac"] + ["-outchannels", "2"]
    if "-jack" in flags:
        flags[flags.index("-jackname") + 1] = JACK_CLIENT
        return flags
    outputs = _outputs(pd, flags)
    if name := device or ("default" if "default" in outputs else None):
        if not any(name.casefold() in output.casefold() for output in outputs):
            raise UserError(f'"{name}" has no audio output. Choose an interface that has both, with --device.')
        flags += ["-audiooutdev", outputs[choose_input(name, list(outputs))]]
    if _OUTPUT_FAILED.search(try_flags(pd, flags)):
        raise UserError("The audio output would not open. Close other programs that use it, or give --device.")
    return flags


def _widest_input(pd: Path, device: str | None) -> list[str]:
    for channels in INPUTS[:-1]:
        with contextlib.suppress(UserError):
            return input_flags(pd, Input(device=device, channel=channels))
    return input_flags(pd, Input(device=device, channel=INPUTS[-1]))


def _outputs(pd: Path, flags: list[str]) -> dict[str, str]:
    said = try_flags(pd, [*flags, "-listdev"])
    block = re.search(r"^audio output devices:\s*\n((?:\d+\. .*\n)+)", said, re.MULTILINE)
    listed = re.findall(r"(\d+)\. (.*)", block[1] if block else "")
    return {name: number for number, name in reversed(listed) if not name.endswith(" (hardware)")}


def _refuse_busy(port: int) -> None:
    """Pd would share the port with another Pd, and each would get some of the cues."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as trial:
        try:
            trial.bind((HOST, port))
        except OSError as error:
            fix = "If the effects are not running already, choose another with --listen."
            raise UserError(f"UDP port {port} cannot be opened ({error.strerror}). {fix}") from None


def _restart(asker: socket.socket, port: int, pd: PatchPd, on_trouble: Callable[[str], None]) -> None:
    """Keeps trying: the interface may have been unplugged."""
    told = False
    while True:
        try:
            pd.stop(at_once=True)
            pd.start()
            if _answers(asker, port, pd, HUNG_S):
                return
        except UserError as error:
            if not told:
                on_trouble(str(error))
            told = True
        time.sleep(1.0)


def _answers(asker: socket.socket, port: int, pd: PatchPd, patience_s: float) -> bool:
    # Counted in tries and not by the clock, so that a laptop waking from sleep is not taken for a hung Pd.
    for _ in range(round(patience_s / PING_S)):
        if pd.poll() is not None:
            break
        try:
            asker.sendto(encode(Osc("/ping")), (HOST, port))
            if asker.recv(64).startswith(b"/pong"):
                return True
        except TimeoutError:
            continue
        except OSError:  # Windows reports that nobody listens yet
            time.sleep(PING_S)
    return False
