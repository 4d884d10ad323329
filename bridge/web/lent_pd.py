"""The Pd that the room records through. The daemon runs it, as a child of the server would inherit its low priority."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator

from bridge.ear.live import STOP_PATIENCE_S, LivePd
from bridge.errors import Problem, UserError
from bridge.setlist.model import Input
from bridge.web.pipe import Note

_POLL_S = 0.1


def lending_pd(notes: Iterable[Note], tell: Callable[[Note], None]) -> Iterator[Note]:
    """Passes on a server's notes, but for those that ask for Pd, or give it back with None.

    Such a question is answered when Pd has gone, with the reason if there was a fault. A show's start takes it back.
    """
    loan: _Loan | None = None
    try:
        for note in notes:
            if loan is not None and note[0] in ("pd", "start"):
                loan.end()
                loan = None
            match note:
                case "pd", (number, None):
                    tell(("answer", (number, ())))
                case "pd", (number, wanted):
                    loan = _Loan(number, tell, *wanted)
                case _:
                    yield note
    finally:
        if loan is not None:
            loan.end()


class _Loan:
    def __init__(self, number: int, tell: Callable[[Note], None], input: Input, port: int, samples_port: int) -> None:
        self._pd, self._over = LivePd(port, input, samples_port=samples_port), threading.Event()
        self._thread = threading.Thread(target=lambda: tell(("answer", (number, self._run()))), daemon=True)
        self._thread.start()

    def end(self) -> None:
        """Waits for the sound card to be free, but not for an input that hangs as it opens."""
        self._over.set()
        self._thread.join(STOP_PATIENCE_S)

    def _run(self) -> tuple[Problem, ...]:
        try:
            self._pd.start()
            while not self._over.wait(_POLL_S):
                if self._pd.poll() is not None:
                    said = f' It said "{words}".' if (words := self._pd.last_words()) else ""
                    return (Problem(f"Pd stopped.{said} Plug the interface in again."),)
        except UserError as error:
            return error.problems
        finally:
            self._pd.stop()
        return ()
