"""The live input of the commands that listen without a show."""

from __future__ import annotations

import argparse
import contextlib
import socket
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.numbers import whole
from bridge.cli.setlist_path import setlist_path
from bridge.cli.text import complain
from bridge.errors import Problem, UserError, Where

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from bridge.ear.live import LivePd
    from bridge.ear.samples import SampleSocket
    from bridge.setlist.model import Input

POLL_S = 0.05
DEAD_S = 15.0  # without a sample: the input opened, but gives nothing
SILENT_S = 6.0  # time enough to pick up the instrument, before the silence is remarked on
SILENT = 10 ** (-70 / 20)  # RMS of full scale: the hiss of an input with nothing plugged in
_LIVE_OPTIONS = ("setlist", "device", "channel", "play")
_HELLO, _ALIVE = b"/stagebridge/hello", b"/stagebridge/alive\0\0,\0\0\0"


def add_live_arguments(parser: argparse.ArgumentParser) -> None:
    live = parser.add_argument_group("listening live, when no file is given")
    live.add_argument(
        "--setlist", type=setlist_path, metavar="FILE", help="use this setlist's input device, channel and gain"
    )
    live.add_argument("--device", metavar="NAME", help="part of the audio input's name; see `stagebridge ports`")
    live.add_argument("--channel", type=whole(1, 64), metavar="N", help="the audio input's channel (default 1)")
    live.add_argument("--play", type=Path, metavar="AUDIO", help="play a recording in place of the input")


def refuse_live_arguments(args: argparse.Namespace) -> None:
    """For a command that was given files, and would otherwise pass over these in silence."""
    for name in _LIVE_OPTIONS:
        if getattr(args, name) is not None:
            raise UserError(f"--{name} is for listening live. Leave it out, or leave out the files.")


@contextlib.contextmanager
def live_blocks(
    args: argparse.Namespace, remark: Callable[[str], None] = complain
) -> Iterator[Iterator[NDArray[np.float32]]]:
    """Mono blocks at SAMPLE_RATE, none of them empty, until a played file ends. Raises UserError if Pd fails."""
    from bridge.ear.live import LivePd
    from bridge.ear.samples import SampleSocket

    wanted = _input(args)
    with contextlib.closing(SampleSocket()) as samples, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as frames:
        frames.bind(("127.0.0.1", 0))
        frames.setblocking(False)
        pd = LivePd(frames.getsockname()[1], wanted, args.play, samples.port)
        try:
            pd.start()
            blocks = _blocks(pd, samples, frames, args.play is not None)
            yield blocks if args.play else _remarking_on_silence(blocks, wanted, samples.rate, remark)
        finally:
            pd.stop()


def _input(args: argparse.Namespace) -> Input:
    from bridge.setlist.model import Input

    wanted = Input()
    if args.setlist:
        from bridge.setlist.load import load_setlist

        wanted = load_setlist(args.setlist).input
    if wanted.midi and not (args.play or args.device or args.channel):
        message = "Its input is a MIDI keyboard, which gives no sound to listen to. Name an audio input with --device."
        raise UserError(Problem(message, Where(args.setlist)))
    return replace(wanted, device=args.device or wanted.device, channel=args.channel or wanted.channel)


def _blocks(pd: LivePd, samples: SampleSocket, frames: socket.socket, playing: bool) -> Iterator[NDArray[np.float32]]:
    heard_s = time.monotonic()
    while True:
        code = pd.poll()  # before the read, so that a file's last samples are not left behind
        _answer(frames)
        if len(block := samples.read(POLL_S)):
            yield block
            heard_s = time.monotonic()
        elif code == 0 and playing:
            return
        elif code is not None or time.monotonic() - heard_s > DEAD_S:
            what = "The input gives no sound at all." if code is None else "Pd, which hears the input, has stopped."
            said = f' Pd said "{words}".' if (words := pd.last_words()) else ""
            fix = "Try again." if playing else "Plug the interface in again, and close programs that use it."
            raise UserError(f"{what}{said} {fix}")


def _answer(frames: socket.socket) -> None:
    """A file starts to play when its hello is answered. The frames are of no use here."""
    with contextlib.suppress(OSError):
        while True:
            datagram, sender = frames.recvfrom(1 << 16)
            if datagram.startswith(_HELLO):
                frames.sendto(_ALIVE, sender)


def _remarking_on_silence(
    blocks: Iterator[NDArray[np.float32]], wanted: Input, rate: int, remark: Callable[[str], None]
) -> Iterator[NDArray[np.float32]]:
    silent_s = 0.0
    for block in blocks:
        yield block
        if block.std() >= SILENT * 10 ** (wanted.gain_db / 20):
            break
        if (silent_s := silent_s + len(block) / rate) >= SILENT_S:
            remark(
                f"Channel {wanted.channel} is silent so far. If you are playing, check the cable, the volume knob, "
                "--device and --channel, and that this program may use the microphone."
            )
            break
    yield from blocks
