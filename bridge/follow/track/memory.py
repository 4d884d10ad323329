"""What the tracker keeps of the night while it is lost: where it last saw the player, how they played, what is due."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.database import SongDatabase
from bridge.follow.features.activity import Activity
from bridge.follow.settings import Settings
from bridge.follow.track.columns import Version
from bridge.follow.track.estimate import Estimate, Stay
from bridge.follow.track.transitions import LastSeen

_SURE = 0.85  # of a place in the song that is under way
_LOST_IN_MID_SONG = 1e-4  # the most, for another song that was not heard from its start
_OPENING_S = 6.0  # of a song, or of the playing
_TURN_S, _JUMP_S = 0.5, 2.0  # of being sure, before the next section or another one is remembered
_STYLE_S = 15.0  # over which a player's style is remembered


class Memory:
    def __init__(self, songs: Sequence[SongDatabase], any_tempo: Floats, settings: Settings) -> None:
        self._songs, self._sure_of_a_song = songs, 1 / (1 + math.exp(-settings.start_nats))
        self.any_tempo = any_tempo
        self.tempi: Floats = np.column_stack([any_tempo, any_tempo])  # the rows' shares in any song, and in this one
        self.seen: LastSeen | None = None
        self.expected = Version(0, 0)  # the song to come, in the key of the one before
        self.called: int | None = None  # by a go-to, until the player moves on
        self._marked: LastSeen | None = None
        self._elsewhere_s = 0.0

    def expect(self, song: int) -> None:
        self.seen, self.called, self._marked = None, None, None
        self.expected = Version(song, self.expected.transpose)

    def see(self, seen: LastSeen) -> None:
        if not (self.seen and self.seen.version == seen.version):
            self.tempi[:, 1] = self.any_tempo
        self.seen, self._elsewhere_s = seen, 0.0
        self.expected = Version((seen.version.song + 1) % len(self._songs), seen.version.transpose)

    def mark(self) -> None:
        self._marked = self.seen and replace(self.seen)

    def return_to_mark(self) -> None:
        if self._marked and self.called is None:
            self.see(replace(self._marked, ago_s=0.0))

    def update(self, estimate: Estimate, shares: Floats, in_gap: bool, activity: Activity, elapsed_s: float) -> None:
        seen, best = self.seen, estimate.stays[0] if estimate.stays else None
        same = seen if seen and best and best.version == seen.version else None
        into_s = best.frame * FRAME_S / estimate.speed if best else 0.0
        opening = min(into_s, activity.sounding_s) < _OPENING_S or activity.began(into_s)
        least = self._sure_of_a_song if opening and not same else _SURE
        doubtful = in_gap or (estimate.lost > _LOST_IN_MID_SONG and not (same or opening))
        if not best or doubtful or best.chance - best.held <= least:
            self._elsewhere_s = 0.0
            if seen:
                seen.ago_s += elapsed_s * estimate.lost
        elif seen is None or self._has_stayed(seen, best, elapsed_s):
            self._follow(same, best, estimate.literal, elapsed_s)
            self.tempi[:, 1] += 0.2 * (0.85 * shares + 0.15 * self.any_tempo - self.tempi[:, 1])

    def _has_stayed(self, seen: LastSeen, best: Stay, elapsed_s: float) -> bool:
        """A solo often sounds like some place in the song for a moment."""
        if best.version == seen.version and best.section == seen.section:
            return True
        self._elsewhere_s += elapsed_s
        in_turn = best.version == seen.version and best.section in (seen.section + 1, self.called) and seen.ago_s < 1
        return self._elsewhere_s >= (
            _TURN_S if in_turn or seen.followed_s < _JUMP_S or seen.ago_s > _STYLE_S else _JUMP_S
        )

    def _follow(self, was: LastSeen | None, best: Stay, literal: float, elapsed_s: float) -> None:
        song, now = self._songs[best.version.song], LastSeen(best.version, best.section, int(best.frame))
        now.in_order = best.section in (0, self.called) or len(song.twins(best.section)) == 1
        if was:
            now.followed_s, now.literal = was.followed_s, was.literal
            now.in_order |= was.in_order and best.section in (was.section, *song.may_follow(was.section))
        if not was or (best.section != was.section and (was.section != self.called or best.section > was.section)):
            self.called = None
        now.followed_s += elapsed_s
        now.literal += (literal - now.literal) * elapsed_s / min(now.followed_s + 1, _STYLE_S)
        self.see(now)
