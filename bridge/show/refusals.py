"""Which cue the follower is holding back and why, steady enough to be read."""

from __future__ import annotations

from collections import Counter

from bridge.follow.belief import Belief, Refusal, RefusalReason
from bridge.setlist.model import Setlist
from bridge.show.events import Refused

WINDOW_S = 1.0  # long enough to read a line; the follower's reason can change with every frame
KEEP_SHARE = 0.25  # of a window's frames, with which the refusal on show stays there

MESSAGES: dict[RefusalReason, str] = {
    "paused": "the show is paused",
    "silent": "no playing is heard",
    "not begun": "its start has not been heard yet",
    "may be other music": "this may be other music",
    "may be another place": "another place sounds as likely",
    "not in the ranked list": "it does not match well enough",
    "almost over": "it is almost over",
    "just left": "you have just moved by hand",
    "sounds like the section in hand": "it sounds like the current section",
    "by hand only": "it is cued only by hand",
}


class SteadyRefusal:
    """The commonest refusal of the last window, if most of its frames had one."""

    def __init__(self) -> None:
        self._refusal: Refusal | None = None
        self._counts: Counter[Refusal | None] = Counter()
        self._start_s = 0.0

    def hear(self, belief: Belief) -> None:
        if not self._counts:
            self._start_s = belief.time_s
        self._counts[belief.refused] += 1
        if belief.time_s - self._start_s < WINDOW_S:
            return
        frames = self._counts.total()
        if self._counts.pop(None, 0) >= frames / 2:
            self._refusal = None
        elif self._counts[self._refusal] < KEEP_SHARE * frames:
            self._refusal = self._counts.most_common(1)[0][0]
        self._counts.clear()

    def clear(self) -> None:
        self._refusal = None
        self._counts.clear()

    def named(self, setlist: Setlist) -> Refused | None:
        if (refusal := self._refusal) is None:
            return None
        song = setlist.songs[refusal.song]
        return Refused(song.name, song.sections[refusal.section].name, refusal.reason, MESSAGES[refusal.reason])
