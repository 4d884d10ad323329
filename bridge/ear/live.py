"""The Pd that the daemon runs during a show: on the live input, or playing a file in real time."""

from __future__ import annotations

import contextlib
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections import deque
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from bridge.ear.inputs import QUIET_FLAGS, input_flags, pd_environment
from bridge.ear.pd import PATCHES, find_pd
from bridge.errors import UserError
from bridge.setlist.model import Input

STOP_PATIENCE_S = 2.0  # for Pd to close the sound card, before each harder way to end it
LAST_LINES = 3  # of Pd's output, kept to explain its death
_BLOCK = 1 << 18  # samples
_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h


class LivePd:
    """Sends frames to `port` on loopback, from `start` until `stop`, and never outlives this process.

    With `play`, Pd exits 0 straight after the file's last frame: read the socket dry before ending the show.
    With `samples_port`, which is a SampleSocket's, it sends the sound itself there as well.
    """

    def __init__(self, port: int, input: Input, play: Path | None = None, samples_port: int | None = None) -> None:
        self._port = port
        self._input = input
        self._play = play
        self._samples_port = samples_port
        self._process: subprocess.Popen[str] | None = None
        self._reader: threading.Thread | None = None
        self._lifeline: socket.socket | None = None
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._said: deque[str] = deque(maxlen=LAST_LINES)

    def start(self, skip_s: float = 0.0) -> None:
        """Starts Pd, or starts it again; a file plays from `skip_s` on.

        Raises UserError if Pd, the input or the file cannot be used.
        """
        self.stop()
        self._said.clear()
        try:
            pd = find_pd()
            flags, patch, messages = self._playing(self._play, skip_s) if self._play else self._listening(pd)
            # Never accepted: the system holds the connection, and breaks it when this process ends in any way.
            self._lifeline = socket.create_server(("127.0.0.1", 0))
            messages += f"; lifeline {self._lifeline.getsockname()[1]}"
            if self._samples_port is not None:
                flags = [*flags, "-open", "samples.pd"]  # Pd computes the patch that it opened first last
                messages = f"samples {self._samples_port}; {messages}"
            call = [str(pd), *QUIET_FLAGS, *flags, "-open", "lifeline.pd", "-open", patch, "-send", messages]
            started: Future[subprocess.Popen[str]] = Future()
            folder = Path(self._folder.name) if self._folder else PATCHES
            self._reader = threading.Thread(target=self._run, args=(call, folder, started), name="pd", daemon=True)
            self._reader.start()
            self._process = started.result()
        except OSError as error:
            self.stop()
            raise UserError(f"Pd could not be started ({error.strerror}).") from error
        except BaseException:
            self.stop()
            raise

    def poll(self) -> int | None:
        """Pd's exit code, or None while it runs."""
        return self._process.poll() if self._process else None

    def stop(self, at_once: bool = False) -> None:
        """Ends Pd and removes its files. Safe to call at any time, and twice. `at_once` is for a Pd that hangs."""
        if self._lifeline:
            # Asks first: a Pd that is ended by a signal does not sign off from JACK, which may then stall for seconds.
            self._lifeline.close()
            if self._process and not at_once:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self._process.wait(STOP_PATIENCE_S)
        if self._process and self._process.poll() is None:
            self._process.terminate()
            try:
                self._process.wait(0 if at_once else STOP_PATIENCE_S)
            except subprocess.TimeoutExpired:
                self._process.kill()
                self._process.wait()
        if self._folder:
            self._folder.cleanup()
        self._lifeline = self._folder = None

    def last_words(self) -> str:
        """The last things that Pd printed, on one line."""
        if self._reader and self.poll() is not None:
            self._reader.join(STOP_PATIENCE_S)
        return "; ".join(self._said.copy())

    def _listening(self, pd: Path) -> tuple[list[str], str, str]:
        settings = {"port": self._port, "channel": self._input.channel, "gain": self._input.gain_db}
        messages = "; ".join(f"stagebridge-{name} {value:g}" for name, value in settings.items())
        return input_flags(pd, self._input), "stagebridge.pd", messages

    def _playing(self, recording: Path, skip_s: float) -> tuple[list[str], str, str]:
        from bridge.ear.audio import write_for_pd

        # Pd looks for a bare file name beside the patch, so the patches go to the file: no path becomes Pd syntax.
        self._folder = tempfile.TemporaryDirectory(prefix="stagebridge-", ignore_cleanup_errors=True)
        write_for_pd(recording, Path(self._folder.name, "play.wav"))
        if skip_s > 0:
            _cut_start(Path(self._folder.name, "play.wav"), skip_s)
        for patch in PATCHES.glob("*.pd"):
            shutil.copyfile(patch, Path(self._folder.name, patch.name))
        return ["-nosound", "-nrt"], "play.pd", f"play play.wav {self._port}"

    def _run(self, call: list[str], folder: Path, started: Future[subprocess.Popen[str]]) -> None:
        """Linux ties a child's life to the thread that made it, so this one stays until Pd has gone."""
        try:
            process = subprocess.Popen(
                call,
                cwd=folder,
                env=pd_environment(),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                **_child_options(),
            )
        except Exception as error:
            started.set_exception(error)
            return
        started.set_result(process)
        with process:
            for line in process.stdout or ():
                if line.strip():
                    self._said.append(line.strip())


def _cut_start(wav: Path, skip_s: float) -> None:
    """In place: there may be no room for a second copy."""
    import soundfile

    with soundfile.SoundFile(wav, "r+") as file:
        skipped = min(round(skip_s * file.samplerate), file.frames - 1)
        for at in range(skipped, file.frames, _BLOCK):
            file.seek(at)
            block = file.read(_BLOCK, "float32")
            file.seek(at - skipped)
            file.write(block)
        file.truncate(file.frames - skipped)


def _child_options() -> dict[str, Any]:
    """Ctrl-C is for the daemon alone, which would otherwise take Pd's end for a crash."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    if sys.platform != "linux":
        return {"start_new_session": True}
    import ctypes

    # This ends even a Pd that hangs, and so cannot notice its lifeline breaking.
    prctl = ctypes.CDLL(None).prctl
    return {"start_new_session": True, "preexec_fn": lambda: prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))}
