"""Keeps Pd running, from a thread of its own: starting it takes far longer than a frame."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from bridge.ear.live import LivePd
from bridge.errors import UserError
from bridge.setlist.model import Input

LOOK_S = 0.1
# Counted in looks, not seconds: when the whole daemon stalls, this thread does too, and Pd is not to blame.
HUNG_LOOKS = 20
FIRST_FRAME_LOOKS = 150  # opening a sound card can be slow
RETRY_S = (0.0, 0.5, 1.0, 2.0, 4.0)  # before each try in a row
STEADY_S = 5.0  # a Pd that has run this long has broken the row
_CLOSED_AUDIO = "closing audio"  # Pd says so when the interface goes, and then sends silence for ever


class PdWatch:
    """`arrivals()` counts the frames that have come. `warn` is called from the watching thread."""

    def __init__(
        self,
        port: int,
        input: Input,
        play: Path | None,
        arrivals: Callable[[], int],
        warn: Callable[[str], None],
        samples_port: Callable[[], int | None] = lambda: None,
    ) -> None:
        self.played_out = False
        self.error: UserError | None = None  # the show cannot start
        self._port, self._input, self._play = port, input, play
        self._arrivals, self._warn, self._samples_port = arrivals, warn, samples_port
        self._pd = LivePd(port, input, play)
        self._needed = True
        self._running = False
        self._changed = False
        self._told: set[str] = set()  # since Pd last ran steadily
        self._began_s: float | None = None  # when the first frame came
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="pd watch", daemon=True)

    def start(self, strict: bool) -> None:
        """With `strict` False, an input that will not open is a warning, and is tried again."""
        self._needed = strict or self._play is not None
        self._pd = self._new_pd()
        try:
            self._pd.start()
            self._running = True
        except UserError as error:
            if self._needed:
                raise
            self._tell(f"{error} It is tried again until it works.")

    def watch(self) -> None:
        """Once the loop is about to read the frames."""
        self._thread.start()

    def set_input(self, input: Input) -> None:
        if self._play is None and _sound(input) != _sound(self._input):
            self._input, self._changed = input, True

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        self._pd.stop()

    def _run(self) -> None:
        tries = 0
        while True:
            started_s = time.monotonic()
            fault = self._wait_for_fault() if self._running else None
            if self._closing.is_set() or self.played_out:
                return
            if self._running and time.monotonic() - started_s > STEADY_S:
                tries, self._told = 0, set()
            if fault and self._needed and self._began_s is None:
                self.error = UserError(f"{fault} Open Pd by itself to check that it works, then start again.")
                return
            if fault:
                self._tell(f"{fault} It is being started again, and the stage holds.")
            self._pd.stop(at_once=fault is not None)
            if self._closing.wait(RETRY_S[min(tries, len(RETRY_S) - 1)]):
                return
            tries += 1
            self._start_again()

    def _wait_for_fault(self) -> str | None:
        """What went wrong; None if Pd is to end for another reason."""
        seen, looks_left = self._arrivals(), FIRST_FRAME_LOOKS
        while not self._closing.wait(LOOK_S) and not self._changed:
            looks_left -= 1
            if self._arrivals() != seen or (self._began_s is None and seen):
                seen, looks_left = self._arrivals(), HUNG_LOOKS
                self._began_s = self._began_s or time.monotonic() - LOOK_S
            if (code := self._pd.poll()) is not None:
                self.played_out = self._play is not None and code == 0
                words = " ".join(self._pd.last_words().split())
                return f'Pd stopped, saying "{words}".' if words else "Pd stopped."
            if looks_left <= 0:
                return "Pd hangs, or gets no sound from the interface."
            if _CLOSED_AUDIO in self._pd.last_words():
                return "Pd has lost the audio input."
        return None

    def _start_again(self) -> None:
        self._changed = self._running = False
        self._pd = self._new_pd()
        try:
            # A recording goes on from where it would be by now, as a player would.
            self._pd.start(skip_s=time.monotonic() - self._began_s if self._began_s else 0.0)
            self._running = True
        except UserError as error:
            if self._play is not None:
                self.error = error
                self._closing.set()
            else:
                self._tell(f"{error} It is tried again until it works.")

    def _new_pd(self) -> LivePd:
        return LivePd(self._port, self._input, self._play, samples_port=self._samples_port())

    def _tell(self, text: str) -> None:
        if text not in self._told and len(self._told) < len(RETRY_S):
            self._told.add(text)
            self._warn(text)


def _sound(input: Input) -> Input:
    """Without what Pd never hears of."""
    return replace(input, instrument="", latency_s=0.0)
