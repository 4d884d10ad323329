"""Opens everything that a live show needs, runs the loop, and closes it all again."""

from __future__ import annotations

import contextlib
import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

from bridge.daemon.keys import watch_keys
from bridge.daemon.listener import Listener
from bridge.daemon.loop import Loop
from bridge.devices.keyboard import KeyboardInput
from bridge.devices.pedal import PedalInput
from bridge.devices.rig import Rig
from bridge.ear.live import LivePd
from bridge.errors import Problem, UserError
from bridge.setlist.model import Setlist
from bridge.show.engine import Engine
from bridge.show.events import Event

# Python lets a thread that is drawing keep the processor for 5 ms, which a cue cannot spare.
THREAD_TURN_S = 0.0002


def run_live(
    engine: Engine, listener: Listener, publish: Callable[[list[Event]], None], *, start_pd: bool, play: Path | None
) -> bool:
    """True if the show ended with the file that was played, False if it was stopped."""
    setlist, loop = engine.setlist, Loop(engine, listener, publish)
    with contextlib.ExitStack() as stack:
        stack.enter_context(_stop_on_signals(loop))
        rig = _open_gear(setlist, loop, stack)
        _open_keys(setlist, loop, stack)
        stack.enter_context(_quick_to_react())
        watch = _PdWatch(loop, playing=play is not None)
        loop.forget_old_frames()
        if start_pd:
            watch.pd = LivePd(listener.port, setlist.input, play)
            stack.callback(watch.pd.stop)
            watch.pd.start()
        loop.begin(rig)  # after Pd, so that no standby goes out for a show that cannot start
        loop.run(watch.finished)
        return watch.played_out


class _PdWatch:
    def __init__(self, loop: Loop, playing: bool) -> None:
        self.pd: LivePd | None = None
        self.played_out = False
        self._loop, self._playing = loop, playing

    def finished(self) -> bool:
        if self.pd is None or (code := self.pd.poll()) is None:
            return False
        if self._playing and code == 0:
            self.played_out = True
            return True
        words = " ".join(self.pd.last_words().split())
        what = f'Pd stopped, saying "{words}".' if words else "Pd stopped."
        if self._playing or self._loop.frames == 0:
            raise UserError(f"{what} Open Pd by itself to check that it works, then start again.")
        self.pd = None
        self._loop.warn(f"{what} The stage holds, and the pedal and go-to still work. Start again to follow.")
        return False


def _open_gear(setlist: Setlist, loop: Loop, stack: contextlib.ExitStack) -> Rig:
    """Tries every port before it gives up, so that one run names all that are missing."""
    rig = Rig(setlist, loop.health)
    parts: list[Rig | PedalInput | KeyboardInput] = [rig]
    parts += [PedalInput(pedal, loop.pedal, loop.health) for pedal in setlist.pedals if pedal.kind != "key"]
    if setlist.input.midi is not None:
        parts.append(KeyboardInput(setlist.input.midi, loop.keyboard, loop.health))
    problems: list[Problem] = []
    for part in parts:
        try:
            part.open()
        except UserError as error:
            problems += error.problems
        else:
            stack.callback(part.close)
    if problems:
        raise UserError(*problems)
    return rig


def _open_keys(setlist: Setlist, loop: Loop, stack: contextlib.ExitStack) -> None:
    turners = {pedal.key.lower() for pedal in setlist.pedals if pedal.kind == "key" and pedal.key is not None}
    watching = stack.enter_context(watch_keys({"space", *turners}, lambda: loop.pedal("toggle", "key")))
    if turners and not watching:
        loop.warn("The pedal is a key, but there is no terminal to read it from. Run stagebridge in a terminal window.")


@contextlib.contextmanager
def _stop_on_signals(loop: Loop) -> Iterator[None]:
    """The loop ends between two datagrams, and a second Ctrl-C cannot cut the tidying short."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
                number = getattr(signal, name, None)
                if number is not None and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
                    stack.callback(signal.signal, number, signal.signal(number, lambda *_: loop.stop()))
        yield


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
