"""From the characters that a terminal delivers to presses of a key."""

from __future__ import annotations

import math
import re

REPEAT_GAP_S = 0.15  # a held key repeats faster than this, and no foot does
FIRST_REPEAT_S = 1.1  # the longest that a system waits before it starts repeating

_SEQUENCE = re.compile(r"\x1b(?:\[[0-?]*|O)[@-~]|\x1b[^\x1b]|[\x00\xe0][HPMKIQ]|.", re.DOTALL)
_NAMES = {"\x1b": "escape", " ": "space", "\r": "enter", "\n": "enter", "\x1b[5~": "pageup", "\x1b[6~": "pagedown"}
for _name, _ansi, _windows in (("up", "A", "H"), ("down", "B", "P"), ("right", "C", "M"), ("left", "D", "K")):
    _NAMES |= dict.fromkeys((f"\x1b[{_ansi}", f"\x1bO{_ansi}", f"\xe0{_windows}", f"\x00{_windows}"), _name)
_NAMES |= {"\xe0I": "pageup", "\x00I": "pageup", "\xe0Q": "pagedown", "\x00Q": "pagedown"}


def key_names(text: str) -> list[str]:
    """As a setlist names them. Letters come in lower case, so that Caps Lock cannot disable the pedal."""
    return [_NAMES.get(key, key.lower()) for key in _SEQUENCE.findall(text)]


class Presses:
    """A terminal reports no release: a held key is one stroke, a wait, and then a stream of them.

    So a stroke soon after a press may be a second press or the first repeat. It counts if no other follows it.
    """

    def __init__(self) -> None:
        self._last_s = -math.inf
        self._doubtful = False

    def stroke(self, now_s: float) -> int:
        """How many presses this stroke settles."""
        earlier = self.settle(now_s)
        gap_s, self._last_s = now_s - self._last_s, now_s
        self._doubtful = REPEAT_GAP_S <= gap_s < FIRST_REPEAT_S
        return earlier + (gap_s >= FIRST_REPEAT_S)

    def settle(self, now_s: float) -> int:
        """Call this often: 1 when a doubtful stroke has turned out to be a press."""
        if self._doubtful and now_s - self._last_s >= REPEAT_GAP_S:
            self._doubtful = False
            return 1
        return 0
