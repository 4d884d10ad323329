"""Opens everything that a live show needs, runs the loop, and closes it all again."""

from __future__ import annotations

import contextlib
import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from bridge.daemon.edits import Edits
from bridge.daemon.gear import ALLOW_MISSING, LiveGear
from bridge.daemon.keeper import Keeper, Start
from bridge.daemon.keys import KeyMap, watch_keys
from bridge.daemon.listener import Listener
from bridge.daemon.loop import Loop
from bridge.daemon.remote import Remote
from bridge.daemon.watchdog import PdWatch
from bridge.ear.pd import find_pd
from bridge.errors import UserError
from bridge.setlist.model import Setlist
from bridge.show.engine import Engine, Following
from bridge.show.events import Event

# Python lets a thread that is drawing keep the processor for 5 ms, which a cue cannot spare.
THREAD_TURN_S = 0.0002


@dataclass(frozen=True)
class Options:
    play: Path | None = None
    start_pd: bool = True
    start: Start = "auto"
    allow_missing: bool = False


def run_live(
    engine: Engine,
    listener: Listener,
    publish: Callable[[list[Event]], None],
    options: Options,
    keeper: Keeper | None = None,
    edits: Edits | None = None,
    remote: Remote | None = None,
) -> bool:
    """True if the show ended with the file that was played, False if it was stopped."""
    setlist, loop = engine.setlist, Loop(engine, listener, publish, keeper)
    comeback = None if keeper is None else keeper.recall(setlist, options.start, loop.warn)
    strict = comeback is None and not options.allow_missing  # in mid-show, half a rig is better than none
    with contextlib.ExitStack() as stack:
        signals = stack.enter_context(_stop_on_signals(loop))
        gear = stack.enter_context(contextlib.closing(LiveGear(setlist, loop)))
        gear.open(strict)
        keys = _open_keys(setlist, loop, stack, remote is not None)
        stack.enter_context(_quick_to_react())
        if listener.is_open_to_network:
            loop.warn(f"Anyone who can reach port {listener.port} of this computer can now control the show.")
        samples_port = remote.samples_port if remote else lambda: None
        pd = PdWatch(listener.port, setlist.input, options.play, lambda: loop.arrivals, loop.warn, samples_port)
        stack.callback(pd.close)
        if options.start_pd:
            _start_pd(pd, strict, options)
        loop.forget_old_frames()
        if remote is not None:
            remote.attach(loop, engine)
            stack.callback(lambda: remote.detach(bool(signals)))
        loop.begin(gear.rig, comeback)  # after Pd, so that no standby goes out for a show that cannot start
        if options.start_pd:
            pd.watch()

        def take_edit(edited: Setlist, follower: Following | None) -> None:
            if edited.input.midi != setlist.input.midi:
                if options.play is None:
                    loop.warn("The MIDI keyboard under input: changes at the next start.")
                edited = replace(edited, input=setlist.input)
            keys.set_pedals(edited.pedals)
            pd.set_input(edited.input)
            loop.reload(edited, follower, *gear.rewire(edited))

        if edits is not None:
            stack.callback(edits.close)
            edits.watch(take_edit, loop.warn)
        loop.run(lambda: pd.played_out or pd.error is not None, remote.look if remote else lambda _: None)
        if keeper is not None:
            # A window that was closed, or a computer that was shut down, is not the player's word that it is over.
            keeper.save(stopped=signals[:1] != ["SIGHUP"] and (pd.error is None or comeback is None))
        if pd.error is not None:
            raise pd.error
        return pd.played_out


def _start_pd(pd: PdWatch, strict: bool, options: Options) -> None:
    if strict:
        find_pd()  # no flag helps where Pd itself is missing
    try:
        pd.start(strict)
    except UserError as error:
        raise error if options.play else UserError(f"{error} {ALLOW_MISSING}") from None


def _open_keys(setlist: Setlist, loop: Loop, stack: contextlib.ExitStack, has_page: bool) -> KeyMap:
    keys = KeyMap(setlist.pedals)
    watching = stack.enter_context(watch_keys(keys, lambda key: loop.pedal(keys.job(key), "key")))
    if not watching and not has_page and any(pedal.kind == "key" for pedal in setlist.pedals):
        loop.warn("The pedal is a key, but there is no terminal to read it from. Run stagebridge in a terminal window.")
    return keys


@contextlib.contextmanager
def _stop_on_signals(loop: Loop) -> Iterator[list[str]]:
    """The loop ends between two datagrams, and a second Ctrl-C cannot cut the tidying short. Gives those that came."""
    came: list[str] = []

    def stop(number: int, _frame: object) -> None:
        came.append(signal.Signals(number).name)
        loop.stop()

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
                number = getattr(signal, name, None)
                if number is not None and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
                    stack.callback(signal.signal, number, signal.signal(number, stop))
        yield came


@contextlib.contextmanager
def _quick_to_react() -> Iterator[None]:
    before_s = sys.getswitchinterval()
    sys.setswitchinterval(THREAD_TURN_S)
    gc.freeze()  # the collector need never walk through the songs again
    try:
        yield
    finally:
        gc.unfreeze()
        sys.setswitchinterval(before_s)
