"""The `stagebridge` command in a process of its own."""

import contextlib
import json
import os
import subprocess
import sys
import threading

import yaml

from tests.daemon.osc import osc

TIMEOUT_S = 180
COMMAND = [sys.executable, "-m", "bridge"]


def stagebridge(*args, **env):
    call = [*COMMAND, *map(str, args)]
    options = {"capture_output": True, "encoding": "utf-8", "timeout": TIMEOUT_S, "env": {**os.environ, **env}}
    return subprocess.run(call, stdin=subprocess.DEVNULL, **options)


def events_of(done, kind=None):
    assert (done.returncode, done.stderr) == (0, "")
    events = [json.loads(line) for line in done.stdout.splitlines()]
    return [event for event in events if kind in (None, event["event"])]


def variant(setlist, folder, song=None, **top_level):
    """A copy of a one-song setlist with other keys, on the same takes, so that they are learned only once."""
    data = yaml.safe_load(setlist.read_text(encoding="utf-8"))
    takes = [{key: str(setlist.parent / path) for key, path in take.items()} for take in data["songs"][0]["takes"]]
    data["songs"][0].update({"takes": takes, **(song or {})})
    path = folder / "show.yaml"
    path.write_text(yaml.safe_dump({**data, **top_level}, sort_keys=False), encoding="utf-8")
    return path


class Running:
    """`stagebridge run --json` on a free port."""

    def __init__(self, setlist, *args, through=()):
        call = [*through, *COMMAND, "run", str(setlist), "--listen", "0", "--json", *map(str, args)]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen(call, encoding="utf-8", **pipes)
        self.events, self._news, self._over = [], threading.Condition(), False
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()  # a kill would hold up a JACK server for many seconds
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.process.kill()
        self._reader.join()
        self.process.__exit__(None, None, None)

    @property
    def port(self):
        return self.wait_for("ready")["port"]

    def of(self, kind):
        return [event for event in self.events if event["event"] == kind]

    def wait_for(self, kind, after_s=0.0, **fields):
        def found():
            return [event for event in self.of(kind) if fields.items() <= event.items() and event["time"] >= after_s]

        with self._news:
            self._news.wait_for(lambda: found() or self._over, TIMEOUT_S)
        assert found(), f"no {kind} {fields}: {self.process.stderr.read() if self._over else self.events[-5:]}"
        return found()[0]

    def tell(self, peer, command, *args):
        peer.send(self.port, osc(f"/stagebridge/{command}", *args))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def finish(self, signal=None):
        if signal is not None:
            self.process.send_signal(signal)
        self.process.wait(TIMEOUT_S)
        self._reader.join()
        assert (self.process.returncode, self.process.stderr.read()) == (0, "")

    def _read(self):
        try:
            for line in self.process.stdout:
                with self._news:
                    self.events.append(json.loads(line))
                    self._news.notify_all()
        finally:
            with self._news:
                self._over = True
                self._news.notify_all()
