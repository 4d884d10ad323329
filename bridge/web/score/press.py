"""Opens PDFs and images in a process of its own, so that one which crashes or hangs costs only its own page."""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import OrderedDict
from pathlib import Path

from bridge.setlist.problems import Mistake, quoted

LONGEST_S = 60  # for one page, on a small computer that is running a show
KEPT_BYTES = 48 << 20  # some hundreds of engraved pages
_ENTRY_BYTES = 1024  # what a count or a refusal is reckoned at

# With -I and our own search path, a file that lies beside a stranger's setlist is never imported.
_BOOT = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from bridge.web.score.press import serve; serve()"

Answer = int | bytes | str  # a count of pages, a picture, or what is wrong


def stamp(file: Path) -> str:
    """Changes when the file does."""
    try:
        state = file.stat()
    except OSError:
        return ""
    return f"{state.st_ino:x}-{state.st_size:x}-{state.st_ctime_ns:x}-{state.st_mtime_ns:x}"


class Press:
    """Its methods wait, and raise Mistake. Call them from any thread but the event loop's."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._kept: OrderedDict[tuple[Path, str, int | None], Answer] = OrderedDict()
        self._keeping, self._working = threading.Lock(), threading.Lock()

    def count(self, file: Path) -> int:
        answer = self._answer(file, None)
        assert isinstance(answer, int)
        return answer

    def draw(self, file: Path, index: int) -> bytes:
        answer = self._answer(file, index)
        assert isinstance(answer, bytes)
        return answer

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError), process:
                process.kill()

    def _answer(self, file: Path, index: int | None) -> Answer:
        key = file, stamp(file), index
        # A page that is ready never waits for one that is being drawn; two screens that ask at once share the work.
        if (answer := self._kept.get(key)) is None:
            with self._working:
                if (answer := self._kept.get(key)) is None:
                    answer = self._ask(file, index)
                    self._keep(key, answer)
        self._keep(key, answer)
        if isinstance(answer, str):
            raise Mistake(answer)
        return answer

    def _keep(self, key: tuple[Path, str, int | None], answer: Answer) -> None:
        with self._keeping:
            self._kept[key] = answer
            self._kept.move_to_end(key)
            while sum(len(a) if isinstance(a, bytes) else _ENTRY_BYTES for a in self._kept.values()) > KEPT_BYTES:
                self._kept.popitem(last=False)

    def _ask(self, file: Path, index: int | None) -> Answer:
        if self._process is None or self._process.poll() is not None:
            self.close()
            call, pipe = [sys.executable, "-I", "-c", _BOOT, json.dumps(sys.path)], subprocess.PIPE
            self._process = subprocess.Popen(call, stdin=pipe, stdout=pipe)
        process = self._process
        assert process.stdin is not None and process.stdout is not None
        watch = threading.Timer(LONGEST_S, process.kill)
        watch.daemon = True
        watch.start()
        try:
            pickle.dump((file, index), process.stdin)
            process.stdin.flush()
            answer: Answer = pickle.load(process.stdout)
            return answer
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.close()
            return f"The score {quoted(file.name)} could not be drawn. Export it again, or save it smaller."
        finally:
            watch.cancel()


def serve() -> None:
    """It ends with its pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    outward = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library's chatter must not land in the answers
    from bridge.setlist.score_files import count_pages
    from bridge.web.score.drawing import draw

    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            file, index = pickle.load(sys.stdin.buffer)
            try:
                answer: Answer = count_pages(file) if index is None else draw(file, index)
            except Mistake as mistake:
                answer = str(mistake)
            pickle.dump(answer, outward)
            outward.flush()
