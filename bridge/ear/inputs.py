"""Lists the audio inputs that Pd can see, and chooses one that really opens."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

from bridge.ear.frame import RATE
from bridge.ear.pd import PROBE_TIMEOUT_S
from bridge.errors import UserError
from bridge.setlist.model import Input

JACK = "JACK"
QUIET_FLAGS = ("-nogui", "-noprefs", "-nomidi", "-stderr", "-r", str(RATE))
# ALSA's "default" leads to PipeWire or PulseAudio, which may be holding the card itself. A name from a
# setlist is never added like this: an ALSA name can run a program.
_SYSTEM = ("-alsa", "-alsaadd", "default") if sys.platform == "linux" else ()
# ALSA lists each card twice, and only its plug-in converts the rate. Windows lists one for each driver.
_RAW_CARD = " (hardware)"
_DRIVER = re.compile(r"^(MMSystem|MME|ASIO|WASAPI|WDM-?KS|DirectSound|Windows [\w -]+): ?| \(plug-in\)$")
_FAILED = re.compile(r"ALSA input error|error:|error opening|waveInOpen", re.IGNORECASE)
_FEWER_CHANNELS = re.compile(r"set input channels to (\d+)")
# Builds a patch that quits after a moment of running, by when any version of Pd has tried to open the input.
_TRIAL = (
    "pd menunew t .; pd-t obj 0 0 r go; pd-t obj 0 0 delay 20; pd-t msg 0 0 quit; pd-t obj 0 0 s pd; "
    "pd-t connect 0 0 1 0; pd-t connect 1 0 2 0; pd-t connect 2 0 3 0; pd dsp 1; go bang"
)


def list_inputs(pd: Path) -> dict[str, str]:
    """The system's audio inputs: Pd's name and number for each. JACK is not among them."""
    said = try_flags(pd, [*_SYSTEM, "-nosound", "-listdev"])
    block = re.search(r"^audio input devices:\s*\n((?:\d+\. .*\n)+)", said, re.MULTILINE)
    inputs: dict[str, str] = {}
    for number, name in re.findall(r"(\d+)\. (.*)", block[1] if block else ""):
        if not name.endswith(_RAW_CARD):
            inputs.setdefault(name, number)
    return inputs


def input_flags(pd: Path, wanted: Input) -> list[str]:
    """Pd's flags for the setlist's input. Without a device: JACK if it is running, else the system's choice."""
    channels = ["-nodac", "-inchannels", str(max(wanted.channel, 2))]
    jack = ["-jack", "-jackname", "stagebridge", *channels]
    if wanted.device and wanted.device.casefold() == JACK.casefold():
        if not _jack_opens(pd, jack):
            raise UserError("The input is JACK, but JACK is not running. Start it, or name another input device.")
        return jack
    if not wanted.device and sys.platform == "linux" and _jack_opens(pd, jack):
        return jack

    numbers = list_inputs(pd)
    names = list(numbers)
    if wanted.device:
        choices: list[str | None] = [choose_input(wanted.device, names)]
    elif _SYSTEM:
        choices = [*sorted(names, key=lambda name: name != "default")]
    else:
        choices = [None] if names else []
    for name in choices:
        # A built-in microphone may have one channel only, and some drivers open no fewer than they have.
        for count in dict.fromkeys((max(wanted.channel, 2), wanted.channel)):
            # By number: given a name, Pd 0.53 opens its first input whatever the name is.
            flags = [*_SYSTEM, *(("-audioindev", numbers[name]) if name else ()), "-nodac", "-inchannels", str(count)]
            said = try_flags(pd, flags)
            if (fewer := _FEWER_CHANNELS.search(said)) and int(fewer[1]) < wanted.channel:
                raise UserError(
                    f'The audio input "{name}" has no channel {wanted.channel}, only {fewer[1]}. '
                    "Change the channel or the device under input: in the setlist."
                )
            if not _FAILED.search(said):
                return flags
    if wanted.device:
        raise UserError(
            f'The audio input "{choices[0]}" would not open with channel {wanted.channel}. '
            "Check the channel, and close other programs that use the device."
        )
    raise UserError("There is no audio input that Pd can open. Plug in an interface, and close programs that use it.")


def choose_input(part: str, names: list[str]) -> str:
    """The one input whose name holds `part`. The same device under several drivers counts once."""
    exact = [name for name in names if part.casefold() in (name.casefold(), plain_name(name).casefold())]
    found = exact or [name for name in names if part.casefold() in name.casefold()]
    if not found:
        there = f"Plug it in, or choose one of: {_listed(names)}." if names else "Plug it in: there is none at all."
        raise UserError(f'No audio input has "{part}" in its name. {there}')
    if len(set(map(plain_name, found))) > 1:
        raise UserError(f'Several audio inputs have "{part}" in their names. Choose one of: {_listed(found)}.')
    return found[0]


def pd_environment() -> dict[str, str]:
    """Looking for JACK must not start it."""
    return {**os.environ, "JACK_NO_START_SERVER": "1"}


def plain_name(name: str) -> str:
    return _DRIVER.sub("", name)


def _listed(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in dict.fromkeys(map(plain_name, names)))


def _jack_opens(pd: Path, flags: list[str]) -> bool:
    said = try_flags(pd, [*flags, "-listdev"])
    return f". {JACK}\n" in said and not _FAILED.search(said)


def try_flags(pd: Path, flags: list[str]) -> str:
    """What Pd says on opening an input. It runs on in silence when that fails, so its words are the only sign."""
    try:
        trial = subprocess.run(
            [pd, *QUIET_FLAGS, "-nrt", *flags, "-send", _TRIAL],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=pd_environment(),
            timeout=PROBE_TIMEOUT_S,
            encoding="utf-8",
            errors="replace",
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"error: {error}"
    return trial.stdout if trial.returncode == 0 else f"{trial.stdout}error: Pd ended with code {trial.returncode}"
