"""The time-keeper: a forward filter over position and tempo, on just the blocks of the library that matter."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridge.follow import evidence, tuning
from bridge.follow.database import BLOCK
from bridge.follow.evidence import SIZE, Weighed
from bridge.follow.library import Library
from bridge.follow.planes import Floats
from bridge.follow.tempi import Tempi

TIDY_FRAMES = 6  # between two choices of blocks; in that time nothing moves further than one block
_FURTHEST = 3  # columns that the fastest row moves in one frame
_CROSSING = (np.arange(_FURTHEST, 0, -1) <= np.arange(_FURTHEST + 1)[:, None]).astype(np.float32)
_ASTRAY = 0.005  # the belief in being lost from which the doors are watched
_MOST_BLOCKS = 24  # with belief in them, which bounds the work per frame
_NEGLIGIBLE = 1e-7  # of a block against the best
_TINY = 1e-24  # a floor, as the processor is very slow on denormal numbers


@dataclass(frozen=True)
class Doors:
    """Columns at which the player may come in, each with its weight."""

    columns: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    weights: Floats = field(default_factory=lambda: np.zeros(0, np.float32))


@dataclass(frozen=True)
class Routes:
    """Where the player may go, besides straight on."""

    entries: Doors  # from being lost
    speeds: Floats  # shares of the rows at an entry
    unprompted: Floats | float = 1.0  # share of each entry's weight that holds without a fresh sound
    fork: int | None = None  # the column at which the section in hand is over
    branches: Doors = field(default_factory=Doors)  # from there, against 1 for straight on
    leave: float = 0.0  # from there to being lost, likewise
    stray: float = 0.0  # the chance per frame of getting lost anywhere


class Entering(NamedTuple):
    """The belief that comes in through the doors in one frame."""

    fresh: float = 0.0  # with a first sound
    unprompted: float = 0.0  # at any moment


class Tracker:
    """The belief is `moving` (rows, columns), `held` (columns,) and `lost`, which sum to 1."""

    def __init__(self, library: Library) -> None:
        self.tempi = Tempi(TIDY_FRAMES)
        self._library = library
        self._rows = np.arange(len(self.tempi.speed))
        self._phase = np.full(len(self._rows), 0.5)
        self._frames = 0
        self._leaving: float | None = None  # the belief that the move has led astray; None until the next move
        self._blocks: NDArray[np.int64] = np.zeros(0, np.int64)
        self.held_speeds = self.tempi.around(1.0, tuning.TEMPO_SPREAD)  # at which the player goes on after a hold
        self.moving: Floats = np.zeros((len(self._rows), 0), np.float32)
        self.held: Floats = np.zeros(0, np.float32)
        self.lost = 1.0
        self._admitted: list[tuple[int, int, Floats]] = []
        self._taxes: list[tuple[tuple[int, int], float]] = []
        self.fit = 1.0  # how well the last frame was foreseen, against knowing no song
        self._keys: Floats = np.zeros((0, SIZE), np.float32)
        self._ones = np.ones(len(self._rows), np.float32)
        self._jitter = 2 * self.tempi.jitter  # it is applied every other frame
        self.mass: Floats  # (columns,): moving and held together
        self.columns: NDArray[np.int64]  # of the library
        self.stretches: NDArray[np.intp]  # which each column belongs to
        self.nats: Floats  # the last frame's evidence for each column
        self._alive: Floats  # 0 past a song's end, else 1
        self._resting: Floats  # the evidence of a silence
        self._shifted: Floats  # a view of `moving`, by every shift
        self._entries: NDArray[np.intp] | None
        self._branches: NDArray[np.intp]
        self._fork: int
        self.route(Routes(Doors(), self.held_speeds))

    @property
    def tidies_next(self) -> bool:
        """The moment to work out what to admit: it is not stale by then, and no frame has to do both."""
        return (self._frames + 1) % TIDY_FRAMES == 0

    def route(self, routes: Routes) -> None:
        self._routes = routes
        self._entering = routes.speeds[:, None] * routes.entries.weights
        self._tidy()

    def prepare(self, frames: float) -> None:
        """Makes the next step's move now, as it needs no sound. Not if something is admitted: that changes `lost`."""
        if self._leaving is None and not self._admitted:
            self._leaving = self._move(frames)

    def step(self, sound: Weighed, entering: Entering, frames: float) -> None:
        """Moves on by `frames` at the take's tempo, lets `entering` in through the doors, and weighs one frame."""
        query, playing, onset = sound.query, sound.playing, sound.onset
        leaving = self._move(frames) if self._leaving is None else self._leaving
        self.lost += leaving
        self._leaving = None
        routes, moving, held = self._routes, self.moving, self.held

        go_on = tuning.GO_ON * onset + tuning.GO_ON_UNHEARD
        if (holding := float(held.sum())) * go_on > _NEGLIGIBLE:
            moving += (self.held_speeds * go_on)[:, None] * held
        if self._entries is not None:
            moving[:, self._entries] += self._entering * (entering.fresh + entering.unprompted * routes.unprompted)
        self.lost += routes.stray * (1 - self.lost) + tuning.GIVE_UP * holding
        held *= (1 - go_on) * math.exp(-tuning.HOLD_ONSET_NATS * onset - tuning.HOLD_SOUND_NATS * playing)

        self.nats = self._resting if query is None else evidence.nats(self._keys @ query)
        fit = np.exp(self.nats)
        mass = self._ones @ moving
        self.lost += float(mass @ (1 - self._alive))
        mass *= self._alive
        fit *= self._alive
        while self._taxes:
            columns, factor = self._taxes.pop()
            fit[self.span(*columns)] *= factor
        held += tuning.HOLD * mass
        self.lost *= math.exp(sound.other_music)
        mass *= fit
        mass += held
        total = self.fit = float(mass.sum()) + self.lost
        moving *= fit / total
        held /= total
        self.lost /= total
        self.mass = mass / total

    def _move(self, frames: float) -> float:
        """Gives the belief that leaves the song at the fork."""
        self._frames += 1
        if self._frames % TIDY_FRAMES == 0:
            self.moving[:] = self.tempi.mixing @ self.moving
            self._tidy()
        # Whole columns at a time, as interpolating would blur the steady rows.
        self._phase += self.tempi.speed * frames
        shift = np.minimum(self._phase.astype(np.intp), _FURTHEST)
        self._phase %= 1
        if self._fork:
            crossing = (self.moving[:, self._fork - _FURTHEST : self._fork] * _CROSSING[shift]).sum(axis=1)
        moved = self._shifted[self._rows, _FURTHEST - shift]
        if self._frames % 2:
            self.moving[:] = moved
        else:
            spill = moved * self._jitter
            np.subtract(moved, spill + spill, out=self.moving)
            flat, spill = self.moving.ravel(), spill.ravel()
            flat[1:] += spill[:-1]
            flat[:-1] += spill[1:]
        if not self._fork:
            return 0.0
        self.moving[:, self._branches] += crossing[:, None] * self._routes.branches.weights
        crossed = float(crossing.sum())
        self.held[self._fork - 1] += tuning.LINGER * crossed
        return self._routes.leave * crossed

    def speeds(self, columns: slice) -> Floats:
        """Shares of the rows within these columns."""
        rows = self.moving[:, columns].sum(axis=1) + self.held_speeds * self.held[columns].sum() + _TINY
        return np.asarray(rows / rows.sum(), np.float32)

    def speed(self, columns: slice) -> float:
        return math.exp(float(self.speeds(columns) @ self.tempi.log_speed))

    def span(self, first: int, stop: int) -> slice:
        """The part of the belief from library column `first` up to `stop`."""
        return slice(int(self.columns.searchsorted(first)), int(self.columns.searchsorted(stop)))

    def scale(self, columns: slice, factor: float) -> None:
        self.moving[:, columns] *= factor
        self.held[columns] *= factor
        self.mass[columns] *= factor

    def favour(self, first: int, stop: int, nats: float) -> None:
        """In the next step, all other columns count for less than these."""
        self.tax(0, first, nats)
        self.tax(stop, self._library.columns, nats)

    def tax(self, first: int, stop: int, nats: float) -> None:
        """In the next step, these columns count for less."""
        if nats:
            self._taxes.append(((first, stop), math.exp(-nats)))

    def admit(self, first: int, belief: Floats, at_once: bool = False) -> None:
        """At the next tidying, raises the belief from column `first` on to at least `belief`, (rows, columns)."""
        self._admitted.append((first, first + belief.shape[1], belief))
        if at_once:
            self._tidy()

    def restart(self, keep: float, lost: float, held_at: int | None = None) -> None:
        """Keeps a share of the belief, adds one of being lost, and has the rest wait at a column."""
        self._admitted.clear()
        self.scale(slice(None), keep)
        self.lost = self.lost * keep + lost
        if held_at is not None:
            self._tidy([held_at // BLOCK])
            self.held[self.span(held_at, held_at + 1)] += 1 - keep - lost
        self.normalise()

    def normalise(self) -> None:
        self.mass = self.moving.sum(axis=0) + self.held
        total = float(self.mass.sum()) + self.lost
        self.scale(slice(None), 1 / total)
        self.lost /= total

    def _tidy(self, wanted: Iterable[int] = ()) -> None:
        """Drops the blocks that nobody believes in, and opens those that the belief is about to reach."""
        routes, old = self._routes, self._blocks
        weight = (self._ones @ self.moving + self.held).reshape(-1, BLOCK).sum(axis=1)
        best = np.argsort(-weight, kind="stable")[:_MOST_BLOCKS]
        alive = set(old[best[weight[best] > max(_NEGLIGIBLE * weight.max(initial=0), _TINY * 1e6)]].tolist())
        forking = routes.fork is not None and not alive.isdisjoint((routes.fork // BLOCK - 1, routes.fork // BLOCK))
        astray = self.lost > _ASTRAY
        alive.update(wanted, (routes.entries.columns // BLOCK).tolist() * astray)
        for first, stop, _ in self._admitted:
            alive.update(range(first // BLOCK, stop // BLOCK + 1))
        if routes.fork is not None and forking:
            alive.update([max(routes.fork - _FURTHEST, 0) // BLOCK], (routes.branches.columns // BLOCK).tolist())
        # Each row ends in a dead block, so that nothing spills from it into the next.
        last = self._library.columns // BLOCK - 1
        blocks = np.array(sorted({last, *alive, *(block + 1 for block in alive if block < last)}))
        if len(blocks) != len(old) or (blocks != old).any():
            self._rearrange(blocks)
        while self._admitted:
            first, stop, belief = self._admitted.pop()
            part = self.moving[:, self.span(first, stop)]
            np.maximum(part, belief, out=part)
            self.normalise()
        np.maximum(self.moving, _TINY, out=self.moving)
        np.maximum(self.held, _TINY, out=self.held)
        self._entries = self.columns.searchsorted(routes.entries.columns) if astray else None
        self._branches = self.columns.searchsorted(routes.branches.columns)
        self._fork = int(self.columns.searchsorted(routes.fork or 0)) if forking else 0

    def _rearrange(self, blocks: NDArray[np.int64]) -> None:
        rows, width = len(self._rows), len(blocks) * BLOCK
        old_at = self._blocks.searchsorted(blocks)
        kept = np.append(self._blocks, -1)[old_at] == blocks
        cells, held = np.zeros(_FURTHEST + rows * width, np.float32), np.zeros(width, np.float32)
        moving, keys = cells[_FURTHEST:].reshape(rows, width), np.empty((len(blocks), BLOCK, SIZE), np.float32)
        by_block = moving.reshape(rows, -1, BLOCK)
        if kept.any():  # "clip" copies straight into `out`; what it brings for new blocks is overwritten
            self.moving.reshape(rows, -1, BLOCK).take(old_at, axis=1, out=by_block, mode="clip")
            self._keys.reshape(-1, BLOCK, SIZE).take(old_at, axis=0, out=keys, mode="clip")
            held.reshape(-1, BLOCK)[kept] = self.held.reshape(-1, BLOCK)[old_at[kept]]
        for at in np.flatnonzero(~kept).tolist():
            by_block[:, at], keys[at] = 0, self._library.keys(int(blocks[at]))
        cell = cells.itemsize
        self._shifted = np.ndarray((rows, _FURTHEST + 1, width), np.float32, cells, 0, (width * cell, cell, cell))
        self._blocks, self.moving, self.held, self._keys = blocks, moving, held, keys.reshape(-1, SIZE)
        self.mass = self._ones @ moving + held
        self.columns = (blocks[:, None] * BLOCK + np.arange(BLOCK)).ravel()
        self.stretches = self._library.edges.searchsorted(self.columns, "right") - 1
        self.nats = np.zeros(width, np.float32)
        self._resting = self._library.sounding[self.columns] * np.float32(-tuning.SILENCE_NATS)
        self._alive = (~self._library.dead[self.stretches]).astype(np.float32)
