"""A command that asks the player to do things, and the player's sound on JACK."""

import contextlib
import os
import queue
import socket
import subprocess
import threading

from bridge.ear.pd import PATCHES, find_pd
from tests.cli.command import COMMAND, TIMEOUT_S
from tests.support.jack import wait_until

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Talk:
    """Standard output and standard error come as one stream of lines."""

    def __init__(self, *args, stdin=subprocess.DEVNULL):
        call = [*COMMAND, *map(str, args)]
        self.process = subprocess.Popen(call, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.lines, self._coming = [], queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()  # JACK waits a long time for a client that was killed
        self.process.wait(TIMEOUT_S)

    def until(self, text):
        while (line := self._coming.get(timeout=TIMEOUT_S)) is not None:
            if text and text in line:
                return line
        assert text is None, f'no "{text}" in {self.lines}'

    def finish(self):
        self.until(None)
        return self.process.wait(TIMEOUT_S)

    def _read(self):
        with self.process.stdout as output:
            for line in output:
                self.lines.append(line.rstrip("\n"))
                self._coming.put(self.lines[-1])
        self._coming.put(None)


@contextlib.contextmanager
def terminal():
    """The end that is typed into, and the end for a command's standard input."""
    ends = os.openpty()
    try:
        yield ends
    finally:
        for end in ends:
            os.close(end)


@contextlib.contextmanager
def guitar(folder, peak):
    """A tone on the JACK port guitar:output_1, which is cut off at full scale as a converter would."""
    objects = ["osc~ 220", f"*~ {peak}", "clip~ -1 1", "dac~ 1"]
    text = "".join(f"#X obj 0 0 {name};" for name in objects) + "".join(
        f"#X connect {n} 0 {n + 1} 0;" for n in range(3)
    )
    (folder / "guitar.pd").write_text(f"#N canvas 0 0 99 99 12;{text}")
    call = [find_pd(), "-nogui", "-nrt", "-noprefs", "-nomidi", "-jack", "-jackname", "guitar", "-nojackconnect"]
    call += ["-open", PATCHES / "lifeline.pd", "-open", folder / "guitar.pd"]
    lifeline = socket.create_server(("127.0.0.1", 0))
    with subprocess.Popen([*call, "-send", f"pd dsp 1; lifeline {lifeline.getsockname()[1]}"], **QUIET), lifeline:
        yield


def plug(source, target):
    wait_until(lambda: subprocess.run(["jack_connect", source, target], **QUIET).returncode == 0, f"{source} {target}")
