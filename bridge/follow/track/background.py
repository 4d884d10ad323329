"""What other music would score for this sound, which a song must beat to count as heard."""

from __future__ import annotations

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.features.match_network import FREE, LITERAL, SIZE, STYLES
from bridge.follow.settings import Settings
from bridge.follow.track.columns import BLOCK, Columns, Version
from bridge.follow.track.grid import Grid
from bridge.follow.track.transitions import LastSeen

_MEMORY_S = 1.0  # so the key of a new sound counts for about this long, and then no more
_MOST_SAME_KEY_NATS = 0.1  # a song on one chord has little else to be known by
_UNHEARD_NATS = 0.3  # a frame: a song does not begin with a silence that its take lacks
_UNDER_WAY_S = 5.0  # of being followed


class Background:
    def __init__(self, columns: Columns, settings: Settings) -> None:
        self._columns, self._settings = columns, settings
        self._singing = 0.0
        self._mean_query = np.zeros((STYLES, SIZE), np.float32)

    def hear(self, query: Floats, singing: float) -> None:
        self._singing = singing
        self._mean_query += (query + 1e-12 - self._mean_query) * (FRAME_S / _MEMORY_S)  # never denormal, which is slow

    def handicaps(self, grid: Grid, seen: LastSeen | None, in_song: float, due: int) -> tuple[Floats, Floats]:
        """The nats that are taken from each frame of music, (STYLES, columns), and from each of a lull, (columns,)."""
        settings = self._settings
        # What the last seconds score anywhere in a song says only that they are in its key.
        same_key = (self._mean_query @ grid.mean_keys.T).clip(0, _MOST_SAME_KEY_NATS).repeat(BLOCK, axis=1)
        # A mix or a voice says much when it is the song, and may be house music. It gets less benefit of the doubt.
        lenient = 1 - self._singing
        same_key[FREE] *= 1 - settings.free_same_key_relief * lenient
        nats: Floats = settings.same_key_share * same_key + settings.other_key_nats * grid.transposed
        nats[LITERAL] += settings.literal_par_nats
        unheard: Floats = _UNHEARD_NATS * grid.sounding
        if self._columns.songs and (seen is None or seen.version.song != due):
            nats[FREE, self._span(grid, Version(due, 0))] -= settings.search_leeway_nats * lenient
        if seen:
            own, under_way = self._span(grid, seen.version), in_song * min(seen.followed_s / _UNDER_WAY_S, 1)
            leeway = settings.free_leeway_nats * under_way * (1 - seen.literal)
            nats[:, own] -= settings.other_key_nats * grid.transposed[own]
            nats[LITERAL, own] -= settings.literal_par_nats * under_way
            nats[FREE, own] -= max(leeway, settings.search_leeway_nats) * (1 + lenient) / 2
            unheard[own] *= 1 - in_song
        return nats, unheard

    def _span(self, grid: Grid, version: Version) -> slice:
        end = self._columns.start(version, self._columns.songs[version.song].sections)
        return grid.span(self._columns.at(version, 0), end)
