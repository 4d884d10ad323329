"""What the tracker believes after a frame, summed up by section."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bridge.follow.arrays import Floats
from bridge.follow.track.columns import HEAD, PARTS, TAIL, Columns, Version
from bridge.follow.track.grid import TINY, Grid
from bridge.follow.track.rows import Rows

_WORTH_TELLING = 2e-3  # belief in a part of a section
_NEAR = 6  # columns to either side of the likeliest, over which position and tempo are read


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


def read(grid: Grid, going: Floats, lost: float, columns: Columns, rows: Rows) -> tuple[Estimate, Floats]:
    """Also gives the shares of the rows at the likeliest place."""
    mass = going + grid.held
    by_zone = np.add.reduceat(mass, grid.zone_starts)
    told = (by_zone > _WORTH_TELLING).nonzero()[0].tolist()
    if not told:
        return Estimate((), lost, 1.0, 0.5), np.zeros(rows.count, np.float32)
    chances, held = by_zone.tolist(), np.add.reduceat(grid.held, grid.zone_starts).tolist()
    edges = [*grid.zone_starts.tolist(), len(mass)]
    sections: dict[tuple[Version, int], dict[int, int]] = {}
    for i in told:
        version, section, part = columns.locate(grid.zones[i])
        if section < columns.songs[version.song].sections:
            sections.setdefault((version, section), {})[part] = i

    def frame_in(version: Version, first: int, stop: int) -> float:
        peak = first + int(mass[first:stop].argmax())
        near = mass[max(peak - _NEAR, first) : min(peak + _NEAR + 1, stop)].tolist()
        centre = max(peak - _NEAR, first) + sum(i * m for i, m in enumerate(near)) / sum(near)
        return int(grid.columns[peak]) - columns.at(version, 0) + centre - peak

    stays = []
    for (version, section), zones in sections.items():
        moving = [chances[zones[part]] - held[zones[part]] if part in zones else 0.0 for part in PARTS]
        stopped = sum(held[i] for i in zones.values())
        frame = head_frame = frame_in(version, edges[min(zones.values())], edges[max(zones.values()) + 1])
        if HEAD in zones and len(zones) > 1:
            head_frame = frame_in(version, edges[zones[HEAD]], edges[zones[HEAD] + 1])
        stays.append(
            Stay(version, section, sum(moving) + stopped, moving[HEAD], moving[TAIL], stopped, frame, head_frame)
        )
    stays.sort(key=lambda stay: -stay.chance)
    peak = int(going.argmax())
    shares = grid.moving[:, max(peak - _NEAR, 0) : peak + _NEAR + 1].sum(axis=1) + TINY
    shares /= shares.sum()
    return Estimate(tuple(stays), lost, math.exp(shares @ rows.log_speed), float(shares @ rows.literal)), shares
