"""What the tracker believes after a frame, summed up by section."""

from __future__ import annotations

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from bridge.follow.arrays import Floats
from bridge.follow.track.columns import HEAD, TAIL, Columns, Version
from bridge.follow.track.grid import TINY, Grid

_WORTH_TELLING = 4e-3  # belief in a part of a section
_WORTH_PLACING = 0.1  # less than this is placed to the nearest column
_NEAR = 6  # columns to either side of the likeliest, over which position and tempo are read
_OFFSETS = np.arange(2 * _NEAR + 1, dtype=np.float32)


class Stay(NamedTuple):
    """The chance that the player is in one section of one version."""

    version: Version
    section: int
    chance: float  # in all, moving or held
    head: float  # moving, in its first moments
    tail: float  # moving, in its last
    held: float
    frame: float  # of the song's database, where the player most likely is
    head_frame: float  # likewise, if they are in its first moments


class Estimate(NamedTuple):
    stays: tuple[Stay, ...]  # the likeliest first
    lost: float  # the chance of no song: silence, or other music
    speed: float  # against the take, at the likeliest place
    literal: float  # the chance that the player keeps the take's notes, likewise


NOWHERE = Estimate((), 1.0, 1.0, 0.5)


def stays(grid: Grid, going: Floats, columns: Columns) -> tuple[Stay, ...]:
    mass = going + grid.held
    by_zone = np.add.reduceat(mass, grid.zone_starts)
    told = (by_zone > _WORTH_TELLING).nonzero()[0].tolist()
    by_zone_held, edges = np.add.reduceat(grid.held, grid.zone_starts), grid.zone_edges
    found: list[Stay] = []
    most = 0.0
    for i in told:
        version, section, part, origin = columns.locate(grid.zones[i])
        if section == columns.songs[version.song].sections:
            continue
        chance, held = by_zone.item(i), by_zone_held.item(i)
        frame = _peak(grid, mass, edges[i], edges[i + 1], chance > _WORTH_PLACING) - origin
        head, tail = (chance - held) * (part == HEAD), (chance - held) * (part == TAIL)
        if found and found[-1][:2] == (version, section):  # a later part of the same section
            was = found.pop()
            frame, most = (frame, chance) if chance > most else (was.frame, most)
            found.append(
                Stay(version, section, was.chance + chance, was.head, tail, was.held + held, frame, was.head_frame)
            )
        else:
            most = chance
            found.append(Stay(version, section, chance, head, tail, held, frame, frame))
    return tuple(sorted(found, key=attrgetter("chance"), reverse=True))


def _peak(grid: Grid, mass: Floats, first: int, stop: int, exactly: bool) -> float:
    peak = first + int(mass[first:stop].argmax())
    if not exactly:
        return float(grid.columns.item(peak))
    first = max(peak - _NEAR, first)
    near = mass[first : min(peak + _NEAR + 1, stop)]
    return float(grid.columns.item(peak) + first - peak + float(near @ _OFFSETS[: len(near)]) / sum(near.tolist()))


def row_shares(grid: Grid, going: Floats) -> Floats:
    """At the likeliest place."""
    peak = int(going.argmax())
    shares: Floats = grid.moving[:, max(peak - _NEAR, 0) : peak + _NEAR + 1].sum(axis=1) + TINY
    shares /= shares.sum()
    return shares
