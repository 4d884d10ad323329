"""What other music would score for this sound, which a song must beat to count as heard."""

from __future__ import annotations

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.features.activity import Activity
from bridge.follow.features.match_network import FREE, LITERAL, SIZE, STYLES
from bridge.follow.settings import Settings
from bridge.follow.track.columns import BLOCK, Columns, Version
from bridge.follow.track.grid import Grid
from bridge.follow.track.transitions import LastSeen

_MEMORY_S = 1.0  # so the key of a new sound counts for about this long, and then no more
_MOST_SAME_KEY_NATS = 0.1  # a song on one chord has little else to be known by
_UNHEARD_NATS = 0.3  # a frame: a song does not begin with a silence that its take lacks
_EARNING_NATS = 0.02  # a frame: less than even a very free player gives
_UNDER_WAY_S = 5.0  # of being followed


class Background:
    def __init__(self, columns: Columns, settings: Settings) -> None:
        self._columns, self._settings = columns, settings
        self._singing, self._chords = 0.0, 1.0
        self._fit_nats = _EARNING_NATS
        self._mean_query = np.zeros((STYLES, SIZE), np.float32)

    def hear(self, query: Floats, activity: Activity) -> None:
        self._singing, self._chords = activity.singing, activity.chords
        self._mean_query += (query + 1e-12 - self._mean_query) * (FRAME_S / _MEMORY_S)  # never denormal, which is slow

    def follow(self, nats: float | None) -> None:
        """The network's evidence for the place that is followed, or None while there is none."""
        target = 3 * _EARNING_NATS if nats is None else nats
        self._fit_nats += (target - self._fit_nats) * FRAME_S / _UNDER_WAY_S

    @property
    def earned(self) -> float:
        """From 0 to 1. Leeway and pulse carry a player through a bar or two, but must not carry other music."""
        return min(max(self._fit_nats / _EARNING_NATS, 0.0), 1.0)

    def handicaps(self, grid: Grid, seen: LastSeen | None, in_song: float, due: int) -> tuple[Floats, Floats]:
        """The nats that are taken from each frame of music, (STYLES, columns), and from each of a lull, (columns,)."""
        settings = self._settings
        # What the last seconds score anywhere in a song says only that they are in its key.
        same_key = (self._mean_query @ grid.mean_keys.T).clip(0, _MOST_SAME_KEY_NATS).repeat(BLOCK, axis=1)
        # Only strumming may differ much from its take. A mix or a single line says much when it is the song.
        lenient = (1 - self._singing) * self._chords
        same_key[FREE] *= 1 - settings.free_same_key_relief * lenient
        nats: Floats = settings.same_key_share * same_key + settings.other_key_nats * grid.transposed
        nats[LITERAL] += settings.literal_par_nats
        nats[FREE] += settings.literal_par_nats * (1 - self._chords)
        unheard: Floats = _UNHEARD_NATS * grid.sounding
        if self._columns.songs and (seen is None or seen.version.song != due):
            nats[FREE, self._span(grid, Version(due, 0))] -= settings.search_leeway_nats * lenient
        if seen:
            own, under_way = self._span(grid, seen.version), in_song * min(seen.followed_s / _UNDER_WAY_S, 1)
            leeway = settings.free_leeway_nats * under_way * (1 - seen.literal)
            nats[:, own] -= settings.other_key_nats * grid.transposed[own]
            nats[LITERAL, own] -= settings.literal_par_nats * under_way
            nats[FREE, own] -= max(leeway, settings.search_leeway_nats) * (1 + lenient) / 2 * self.earned
            unheard[own] *= 1 - in_song
        return nats, unheard

    def _span(self, grid: Grid, version: Version) -> slice:
        end = self._columns.start(version, self._columns.songs[version.song].sections)
        return grid.span(self._columns.at(version, 0), end)
