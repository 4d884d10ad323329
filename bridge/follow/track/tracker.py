"""The tracker: a forward filter over position, tempo, key and style of playing."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.belief import Course
from bridge.follow.database import SongDatabase
from bridge.follow.features.activity import Activity
from bridge.follow.features.match_network import FREE
from bridge.follow.search.ranked_list import RankedList
from bridge.follow.settings import Settings
from bridge.follow.track import estimate, transitions
from bridge.follow.track.background import Background
from bridge.follow.track.columns import BLOCK, Columns, Version
from bridge.follow.track.estimate import NOWHERE, Estimate
from bridge.follow.track.gap import GIVE_UP, Gap
from bridge.follow.track.grid import FURTHEST, Grid
from bridge.follow.track.inflow import Inflow
from bridge.follow.track.memory import Memory
from bridge.follow.track.rows import Rows
from bridge.follow.track.transitions import Fork, LastSeen

_PLAN_FRAMES = 6  # between two choices of blocks; in that time nothing moves further than one block
_FRAME_NATS = 3.0  # the most that one frame can say, for or against
_STRAY_OPEN = 0.01  # the chance of leaving the take in each frame of an open-ended section
_ASTRAY = 0.1  # the belief in being lost from which entry points are watched
_GO_ON = 0.25  # the chance that a hold ends at a sure new note; a hundredth of it without one


class Tracker:
    """The belief is the grid and `_lost`, which sum to 1. Only this class changes it."""

    def __init__(self, songs: Sequence[SongDatabase], ranked: RankedList, settings: Settings) -> None:
        self._songs, self._ranked, self._settings = songs, ranked, settings
        self._rows, self._columns = Rows(settings, _PLAN_FRAMES), Columns(songs)
        self._grid = Grid(self._rows, self._columns)
        self._memory = Memory(songs, self._rows.around(1.0, settings.tempo_spread), settings)
        self._lost = 1.0
        self._gap = Gap(settings)
        self._frames = 0
        self._background = Background(self._columns, settings)
        self._estimate, self._shares = NOWHERE, self._memory.any_tempo
        self._expectant, self._activity = True, Activity(0.0, 0.0, math.inf, 0.0, False, True)
        self._plan()

    def hear(self, query: Floats, activity: Activity, frames: float) -> Estimate:
        """Moves on by `frames` at the take's tempo, and weighs one frame."""
        settings, grid = self._settings, self._grid
        self._activity = activity
        expected, self._expectant = self._expectant, activity.expectant or activity.first_sound > 0.003
        if self._expectant and not expected and self._inflow:
            self._plan()
        if self._lost > 1 - 1e-4 and activity.music < 0.01 and not self._memory.seen:
            return NOWHERE
        self.skip(frames)
        go_on = _GO_ON * (activity.onset + activity.music / 100)
        holding = float(grid.held.sum())
        self._enter(activity, go_on, holding)
        self._lost += self._stray * (1 - self._lost) + GIVE_UP * holding
        holding_nats = settings.hold_nats * (activity.onset + activity.music * FRAME_S / 2)
        grid.held *= (1 - go_on) * (1 - GIVE_UP) * math.exp(-holding_nats)

        by_style = grid.by_style()
        going = by_style[0] + by_style[1]
        self._lost += float(going @ self._dead)
        grid.held += 20 * settings.stray * going * grid.alive
        query = query * (self._trust if self._found else self._trust * (1 - activity.lull) ** 3)
        self._background.hear(query, activity)
        nats = query @ grid.keys.T
        np.minimum(np.maximum(nats, -_FRAME_NATS, out=nats), _FRAME_NATS, out=nats)
        self._background.follow(float(nats[FREE] @ going) / settings.free_trust if self._found else None)
        nats -= activity.music * self._handicap
        if self._found:
            nats += settings.pulse_nats * self._background.earned * activity.onset * grid.pulse
        if activity.lull:
            nats -= activity.lull * self._unheard
        fit = np.exp(nats, out=nats) * grid.alive
        by_style *= fit
        going = by_style[0] + by_style[1]
        total = float((going + grid.held).sum()) + self._lost
        grid.weigh(fit / total)
        grid.held /= total
        going /= total
        self._lost = self._lost / total + self._gap.hear(grid, going, activity)
        stays, (*_, speed, literal) = estimate.stays(grid, going, self._columns), self._estimate
        if self._frames % 2:
            self._shares = estimate.row_shares(grid, going)
            speed, literal = math.exp(self._shares @ self._rows.log_speed), float(self._shares @ self._rows.literal)
        self._estimate = Estimate(stays, self._lost, speed, literal)
        return self._estimate

    def skip(self, frames: float) -> None:
        """Moves on without hearing."""
        self._frames += 1
        if self._frames % _PLAN_FRAMES == 0:
            self._grid.moving[:] = self._rows.mixing @ self._grid.moving
            self._memory.update(self._estimate, self._shares, self._gap.open, self._activity, _PLAN_FRAMES * FRAME_S)
            self._plan()
        crossings = self._grid.move(frames, [at for at, *_ in self._forks])
        for (at, targets, weights, leave), crossing in zip(self._forks, crossings, strict=True):
            self._grid.moving[:, targets] += crossing[:, None] * weights
            crossed = float(crossing.sum())
            self._grid.held[at - 1] += self._settings.leave * crossed
            self._lost += leave * crossed

    def pause(self) -> None:
        self._memory.mark()

    def resume(self) -> None:
        """Unless the player is being followed, what was played in the pause is no guide to where they come back."""
        if self._lost > 0.2:
            self._memory.return_to_mark()
        self.doubt(0.5)

    def doubt(self, keep: float) -> None:
        """Only this share of the belief still holds."""
        self._grid.scale(keep)
        self._lost = self._lost * keep + 1 - keep
        self._plan()

    def goto(self, song: int, section: int | None) -> None:
        """The player is about to start this section, or has just. With no section, the song is the next to come."""
        seen, database = self._memory.seen, self._songs[song]
        version = seen.version if seen and seen.version.song == song else Version(song, 0)
        self._gap.forget()
        if section is None:
            self._memory.expect(song)
            self.doubt(0.0)
            return
        self._memory.called = section
        if seen and seen.version == version and transitions.is_early_call(database, seen, section):
            self._hold_at(self._columns.start(version, section), 0.01)
            return
        grid, columns = self._grid, self._columns
        grid.scale(0.0, grid.span(0, columns.start(version, 0)))
        grid.scale(0.0, grid.span(columns.start(version, database.sections), columns.count))
        for twin in database.twins(section) - {section}:
            grid.scale(0.0, grid.span(columns.start(version, twin), columns.start(version, twin + 1)))
        self._memory.see(LastSeen(version, section, int(database.starts[section]), self._settings.memory_s))
        self.doubt(0.4)
        self._hold_at(columns.start(version, section), 0.4)

    def reckon(self, song: int, section: int, course: Course) -> None:
        """The player was last followed in this section and has played on unheard, so the course says where they are."""
        database, seen = self._songs[song], self._memory.seen
        frame = round((course.take_s - database.offset_s) / FRAME_S)
        if not (
            0 <= frame < len(database.keys) and transitions.is_fixed(database, section, database.section_at(frame))
        ):
            return
        version = seen.version if seen and seen.version.song == song else Version(song, 0)
        reach = round(min(0.3 + 0.06 * max(course.counted_s, 0), 4.0) / FRAME_S)  # the count drifts by some percent
        frames = np.arange(max(frame - reach, 0), min(frame + reach + 1, len(database.keys)))
        bell, columns = np.exp(-2 * ((frames - frame) / reach) ** 2), self._columns.at(version, 0) + frames
        self._memory.see(LastSeen(version, database.section_at(frame), frame, self._settings.memory_s))
        self._memory.called = None
        self._grid.scale(0.02)
        self._lost = 0.02 * self._lost + 0.03
        self._plan((columns // BLOCK).tolist())
        belief = np.outer(self._rows.around(course.speed, 0.04), 0.95 * bell / bell.sum())
        self._grid.moving[:, self._grid.span(int(columns[0]), int(columns[-1]) + 1)] += belief

    def _hold_at(self, column: int, chance: float) -> None:
        self._grid.scale(1 - chance)
        self._lost *= 1 - chance
        self._plan([column // BLOCK])
        self._grid.held[self._grid.span(column, column + 1)] += chance

    def _enter(self, activity: Activity, go_on: float, holding: float) -> None:
        grid = self._grid
        if self._inflow:
            coming = self._inflow.at(activity, self._lost)
            coming[1] += go_on * grid.held
            grid.moving += self._memory.tempi @ coming
        elif go_on * holding > 1e-5:
            grid.moving += (go_on * self._memory.tempi[:, 1:]) * grid.held

    def _plan(self, wanted: Sequence[int] = ()) -> None:
        """Chooses the blocks, forks and entry points for the next few frames."""
        settings, grid, columns, seen = self._settings, self._grid, self._columns, self._memory.seen
        forks = [self._fork(stay.version, stay.section) for stay in self._estimate.stays[:3] if stay.tail]
        forks = [fork for fork in forks if grid.going()[grid.span(fork.column - 2 * BLOCK, fork.column)].sum() > 1e-3]
        share = transitions.in_song_share(self._songs[seen.version.song], seen, settings) if seen else 0.0
        inflow = None
        if self._songs and self._lost > _ASTRAY:
            points = transitions.entry_points(columns, seen, share, self._memory.expected, self._ranked, settings)
            inflow = Inflow(points, share, self._expectant, settings)
        edges = [at for fork in forks for at in (max(fork.column - FURTHEST, 0), *fork.branches)]
        grid.keep([*wanted, *(at // BLOCK for at in edges), *(inflow.blocks() if inflow else ()), *self._gap.blocks()])

        self._inflow = inflow and inflow.onto(grid.columns)
        self._forks = [
            (
                int(grid.columns.searchsorted(fork.column)),
                grid.columns.searchsorted(list(fork.branches)),
                np.array(list(fork.branches.values()), np.float32),
                fork.leave,
            )
            for fork in forks
        ]
        self._dead = 1 - grid.alive
        self._handicap, self._unheard = self._background.handicaps(grid, seen, share, self._memory.expected.song)
        self._found = found = seen is not None and seen.followed_s > 1 and self._lost < 0.5
        trust = (settings.literal_trust, settings.free_trust) if found else (settings.search_trust,) * 2
        self._trust = np.array(trust, np.float32)[:, None]
        is_open = seen and self._songs[seen.version.song].hint(seen.section).open_ended
        self._stray = _STRAY_OPEN if is_open else settings.stray

    def _fork(self, version: Version, section: int) -> Fork:
        seen = self._memory.seen
        called, in_order = (self._memory.called, seen.in_order) if seen and seen.version == version else (None, False)
        return transitions.fork(self._columns, version, section, called, in_order or not section, self._settings)
