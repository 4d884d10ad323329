"""A recording to frames, through the same patch as the live input, as fast as Pd can go."""

from __future__ import annotations

import socket
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bridge.ear.frame import FRAME_S, HEADER, SIZE, VALUES, Frames
from bridge.ear.notes import analyse_midi, is_midi
from bridge.ear.pd import PATCHES, find_pd
from bridge.errors import Problem, UserError, Where

ANALYSIS_PATCH = PATCHES / "stagebridge-frames~.pd"
_FLAGS = ("-nogui", "-nrt", "-batch", "-nosound", "-nomidi", "-noprefs", "-stderr", "-r", "44100")
_PATIENCE_S = 60.0  # Pd sends thousands of frames a second, so this much silence means that it hangs
_POLL_S = 0.2
_PACKET = np.dtype([("header", f"V{len(HEADER)}"), ("values", ">f4", VALUES)])


def analyse_file(path: Path, progress: Callable[[float, float], None] | None = None) -> Frames:
    """All frames of an audio or MIDI file. `progress` gets the seconds done, and the seconds in all."""
    if is_midi(path):
        return analyse_midi(path)
    from bridge.ear.audio import write_for_pd

    pd = find_pd()
    with tempfile.TemporaryDirectory(prefix="stagebridge-") as folder:
        seconds = write_for_pd(path, Path(folder, "take.wav"))
        try:
            stream = _run(pd, Path(folder), lambda size: progress and progress(size / SIZE * FRAME_S, seconds))
        except OSError as error:
            raise UserError(Problem(f"Pd could not analyse this file ({error}). Reinstall Pd.", Where(path))) from error
    packets = np.frombuffer(stream, _PACKET, count=len(stream) // SIZE)
    if len(packets) < seconds / FRAME_S - 2:
        raise UserError(Problem("Pd stopped before the end of this file. Try again, or reinstall Pd.", Where(path)))
    return Frames(np.nan_to_num(packets["values"].astype(np.float32), posinf=0))


def _run(pd: Path, folder: Path, received: Callable[[int], object]) -> bytearray:
    with socket.create_server(("127.0.0.1", 0)) as server, (folder / "log").open("w+b") as log:
        # Pd looks for a bare file name beside the patch, so the patch goes to the file: no path becomes Pd syntax.
        for patch in (PATCHES / "batch.pd", ANALYSIS_PATCH):
            (folder / patch.name).write_bytes(patch.read_bytes())
        call = [str(pd), *_FLAGS, "-open", "batch.pd", "-send", f"batch take.wav {server.getsockname()[1]}"]
        process = subprocess.Popen(call, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            with _accept(server, process) as connection:
                connection.settimeout(_PATIENCE_S)
                stream = bytearray()
                while chunk := connection.recv(1 << 20):
                    stream += chunk
                    received(len(stream))
            return stream
        finally:
            process.kill()
            process.wait()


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
