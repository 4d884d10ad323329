"""A recording to frames, through the same patch as the live input, as fast as Pd can go."""

from __future__ import annotations

import socket
import subprocess
import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridge.ear.frame import FRAME_S, HEADER, HOP, RATE, SIZE, VALUES, Frames
from bridge.ear.notes import is_midi, midi_frames, read_midi
from bridge.ear.pd import PATCHES, find_pd
from bridge.errors import Problem, UserError, Where

Progress = Callable[[float, float], None]  # is told the seconds done, and the seconds in all

BLOCK_FRAMES = 256  # 6 s: long enough that handing it over costs little, short enough for a socket to hold its frames
_PATCHES = ("stream.pd", "stagebridge-frames~.pd")
_FLAGS = ("-nogui", "-nrt", "-nosound", "-nomidi", "-noprefs", "-stderr", "-r", str(RATE))
_PATIENCE_S = 60.0  # Pd sends thousands of frames a second, so this much silence means that it hangs
_POLL_S = 0.2
_PACKET = np.dtype([("header", f"V{len(HEADER)}"), ("values", ">f4", VALUES)])


class _Sound(NamedTuple):
    samples: NDArray[np.float32]  # whole hops: BLOCK_FRAMES of them in all but the last block
    all_s: float  # the recording's length, as far as it is known


def analyse_file(path: Path, progress: Progress | None = None) -> Frames:
    """All frames of an audio or MIDI file, which may be up to three hours long."""
    with stream_file(path, progress, any_length=False) as blocks:
        return Frames(np.concatenate([np.empty((0, VALUES), np.float32), *(block.values for block in blocks)]))


@contextmanager
def stream_file(path: Path, progress: Progress | None = None, any_length: bool = True) -> Iterator[Iterator[Frames]]:
    """The same frames, a block at a time. Pd analyses the next block while the caller uses this one.

    A missing Pd or an unreadable file is refused on entry; damage further into the file, when the blocks reach it.
    """
    with ExitStack() as stack:
        if is_midi(path):
            blocks = _midi_blocks(path)
        else:
            pd = find_pd()
            sound = stack.enter_context(closing(_sound_blocks(path, any_length)))
            first = next(sound, None)
            blocks = iter(()) if first is None else _PdStream(stack, pd, path).analyse(first, sound)
        yield _reported(blocks, progress)


def _reported(blocks: Iterator[tuple[Frames, float]], progress: Progress | None) -> Iterator[Frames]:
    done_s = 0.0
    for frames, all_s in blocks:
        yield frames
        done_s += len(frames.values) * FRAME_S
        if progress and all_s:
            progress(done_s, max(done_s, all_s))


def _midi_blocks(path: Path) -> Iterator[tuple[Frames, float]]:
    messages = read_midi(path)
    rows, all_s = midi_frames(messages), sum(message.time for message in messages)
    return ((Frames(np.stack(block)), all_s) for block in iter(lambda: list(islice(rows, BLOCK_FRAMES)), []))


def _sound_blocks(path: Path, any_length: bool) -> Generator[_Sound, None, None]:
    from bridge.ear.audio import check_length, read_blocks

    size, samples, all_s = BLOCK_FRAMES * HOP, 0, 0.0
    held = np.empty(0, np.float32)

    def estimate(share: float) -> None:
        nonlocal all_s
        all_s = samples / RATE / share

    with closing(read_blocks(Path(path), RATE, estimate)) as decoded:
        for block in decoded:
            samples += len(block)
            if not any_length:
                check_length(Path(path), samples)
            held = np.concatenate([held, block])
            while len(held) >= size:
                yield _Sound(held[:size], all_s)
                held = held[size:]
    if whole := len(held) // HOP * HOP:
        yield _Sound(held[:whole], samples / RATE)


class _PdStream:
    """A Pd that runs stream.pd. Closing `stack` ends it and removes its files."""

    def __init__(self, stack: ExitStack, pd: Path, recording: Path) -> None:
        self._recording = recording
        self._slot = 0  # Pd reads one of two files while the next block is written to the other
        with self._writing():
            self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="stagebridge-")))
            # Pd looks for a bare file name beside the patch, so the patch goes to the file: no path becomes Pd syntax.
            for name in _PATCHES:
                (self._folder / name).write_bytes((PATCHES / name).read_bytes())
        with self._talking(), socket.create_server(("127.0.0.1", 0)) as server:
            server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2 * BLOCK_FRAMES * SIZE)
            message = f"stream {server.getsockname()[1]} {BLOCK_FRAMES * HOP}"
            call, nowhere = [str(pd), *_FLAGS, "-open", _PATCHES[0], "-send", message], subprocess.DEVNULL
            process = subprocess.Popen(call, cwd=self._folder, stdin=nowhere, stdout=nowhere, stderr=nowhere)
            stack.callback(process.wait)
            stack.callback(process.kill)
            self._connection = stack.enter_context(_accept(server, process))
            self._connection.settimeout(_PATIENCE_S)

    def analyse(self, first: _Sound, rest: Iterator[_Sound]) -> Iterator[tuple[Frames, float]]:
        self._write(current := first)
        self._start()
        for following in rest:
            self._write(following)
            frames = self._receive(current)
            self._start()
            yield frames, current.all_s
            current = following
        yield self._receive(current), current.all_s

    def _write(self, sound: _Sound) -> None:
        self._slot = 1 - self._slot
        with self._writing():
            (self._folder / f"block{self._slot}").write_bytes(sound.samples.astype("<f4", copy=False).data)

    def _start(self) -> None:
        """Has Pd analyse the block that was written last. All frames of the one before must have arrived."""
        with self._talking():
            self._connection.sendall(bytes([self._slot]))

    def _receive(self, sound: _Sound) -> Frames:
        data = bytearray(len(sound.samples) // HOP * SIZE)
        missing = memoryview(data)
        with self._talking():
            while missing:
                if not (size := self._connection.recv_into(missing)):
                    raise ConnectionResetError
                missing = missing[size:]
        return Frames(np.nan_to_num(np.frombuffer(data, _PACKET)["values"].astype(np.float32), copy=False, posinf=0))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            message = f"Cannot write a working copy of {self._recording} in the temporary folder. Is the disk full?"
            raise UserError(message) from error

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            message = f"Pd could not analyse this file ({error}). Reinstall Pd."
            if isinstance(error, ConnectionError):
                message = "Pd stopped before the end of this file. Try again, or reinstall Pd."
            raise UserError(Problem(message, Where(self._recording))) from error


def _accept(server: socket.socket, process: subprocess.Popen[bytes]) -> socket.socket:
    server.settimeout(_POLL_S)
    for _ in range(round(_PATIENCE_S / _POLL_S)):
        gone = process.poll() is not None
        try:
            return server.accept()[0]
        except TimeoutError:
            if gone:
                break
    raise OSError("it sent no frames")
