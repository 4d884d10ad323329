"""Whether browsers delay a cue: python -m benchmarks.web FOLDER [ROUNDS]

A song of 150 cues is played to a daemon without --web, and to one that has ten pages open in Chromium and an eleventh
frozen, in turn. FOLDER keeps the song between runs. Linux only, with two cores or more. Run it on a quiet machine.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it

import json
import re
import select
import socket
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from benchmarks.library import tune, write_setlist
from benchmarks.speed import COMMAND, CUES, arrived_after_s, ready_port, running, spread, timed_socket
from bridge.ear.frame import FRAME_S, HEADER
from bridge.setlist import store
from tests.daemon.osc import osc
from tests.support.following import frames_of
from tests.support.music import gig, write_take
from tests.support.score import Song
from tests.support.web import chromium, open_page

VIEWS = ["stage"] * 8 + ["score", "hearing"]  # the last makes the daemon work out its cost curve
ALLOWED_MS = 1.0
ANSWER_S = 30.0
HELLO = osc("/stagebridge/hello")


def prepare(folder):
    """The setlist's entry for the song, and a gig of it as datagrams."""
    dice = np.random.default_rng(1)
    parts = {f"cue {n}": tune(dice, 2) for n in range(CUES)}
    song, kept = Song("Cues", 120, parts, tuple(parts)), folder / f"cues-{CUES}.npy"
    if not kept.exists():
        write_take(folder, song, kept.stem)
        np.save(kept, frames_of(gig(song, tempo=1.0, slips=0).audio()).values)
    take = {"file": f"takes/{kept.stem}.wav", "labels": f"takes/{kept.stem}.txt"}
    entry = {"name": song.name, "takes": [take], "sections": {name: [{"desk": {"send": "/go"}}] for name in parts}}
    return entry, [HEADER + values.astype(">f4").tobytes() for values in np.load(kept)]


@contextmanager
def browser_apart():
    """Tablets have processors of their own, so Chromium is kept to one core. It inherits that as it starts."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    with chromium() as browser:
        os.sched_setaffinity(0, cores)
        yield browser


def give_way(browser):
    """On that core it gets only idle time. Call it once the pages have loaded, as each has its own process."""
    for process in browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]:
        for thread in Path(f"/proc/{process['id']}/task").glob("*"):
            with suppress(ProcessLookupError):
                os.sched_setscheduler(int(thread.name), os.SCHED_IDLE, os.sched_param(0))


@contextmanager
def screens(browser, url):
    """Checks at the end that ten have followed the song, and that the frozen one has not."""
    errors = []
    with ExitStack() as stack:
        pages = [open_page(browser, errors, "phone", reduced_motion="reduce") for _ in range(len(VIEWS) + 1)]
        for page, view in zip(pages, [*VIEWS, "hearing"], strict=True):
            stack.callback(page.context.close)
            page.goto(f"{url}#{view}")
            expect(page.locator("#strip-section")).to_have_text("standby")
        *lively, frozen = pages
        debugger = frozen.context.new_cdp_session(frozen)
        debugger.send("Debugger.enable")
        debugger.send("Debugger.pause")
        for page in lively:
            page.on("websocket", lambda _: errors.append("a page lost its connection: the machine is too busy"))
        give_way(browser)
        yield
        for page in lively:
            expect(page.locator("#strip-section")).to_have_text(re.compile(f"cue {CUES - 1}|song over"))
        section = debugger.send("Runtime.evaluate", {"expression": "document.getElementById('section').textContent"})
        assert section["result"]["value"] == "standby", "the frozen page has moved"
        for error in set(errors):
            print(f"{errors.count(error)} times, {error}")


def play(process, port, desk, datagrams):
    """The seconds from a frame to its action. No frame goes before the last is dealt with, so no delay can hide."""
    took = []
    with socket.socket(type=socket.SOCK_DGRAM) as patch:
        patch.connect(("127.0.0.1", port))
        due = time.perf_counter()
        for datagram in datagrams:
            due += FRAME_S
            sent_ns = time.time_ns()
            patch.send(datagram)
            patch.send(HELLO)
            while desk in (ready := select.select([desk, patch], [], [], ANSWER_S)[0]):
                took.append(arrived_after_s(desk, sent_ns))
            assert ready, "the daemon does not answer"
            patch.recv(4096)
            if select.select([process.stdout], [], [], 0)[0]:
                os.read(process.stdout.fileno(), 1 << 16)
            due = max(due, time.perf_counter())
            time.sleep(max(due - time.perf_counter(), 0))
    assert len(took) > CUES * 0.9, f"only {len(took)} cues fired"
    return took


def one_show(setlist, desk, datagrams, browser):
    web = ["--web", "0"] if browser else []
    call = [*COMMAND, "run", str(setlist), "--no-pd", "--fresh", "--listen", "0", "--json", *web]
    with running(*call) as process, ExitStack() as stack:
        url = browser and json.loads(process.stdout.readline())["url"]
        port = ready_port(process)
        if browser:
            stack.enter_context(screens(browser, url))
        return play(process, port, desk, datagrams)


def main(folder, rounds):
    os.environ["STAGEBRIDGE_STATE"], os.environ[store.OVERRIDE] = str(folder / "state"), str(folder / "cache")
    entry, datagrams = prepare(folder)
    alone, watched = [], []
    with timed_socket() as desk, browser_apart() as browser:
        devices = {"desk": {"osc": f"127.0.0.1:{desk.getsockname()[1]}"}}
        setlist = write_setlist(folder / "web.yaml", [entry], devices=devices)
        for _ in range(rounds):
            alone += one_show(setlist, desk, datagrams, None)
            watched += one_show(setlist, desk, datagrams, browser)
    print(f"without --web, {len(alone)} cues: {spread(alone)}")
    print(f"ten browsers and one frozen, {len(watched)} cues: {spread(watched)}")
    added_ms = 1000 * (np.percentile(watched, 99) - np.percentile(alone, 99))
    print(f"added at the 99th percentile: {added_ms:+.2f} ms, where {ALLOWED_MS:g} ms is allowed")
    return int(added_ms > ALLOWED_MS)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).absolute(), int(sys.argv[2]) if sys.argv[2:] else 2))
