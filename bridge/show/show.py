"""When a cue fires. Beliefs and commands in, events out; time is passed in."""

from __future__ import annotations

from bridge.follow.belief import Belief, Entry, Upcoming
from bridge.setlist.model import Setlist
from bridge.show import plan
from bridge.show.early import Early
from bridge.show.events import By, Cue, Event, How, Paused, Resumed, SongEnded, Standby, Tempo
from bridge.show.stage import Stage

TEMPO_STEP = 0.01  # a smaller change is not worth a delay pedal's glitch
TEMPO_EVERY_S = 0.5


class Show:
    def __init__(self, setlist: Setlist) -> None:
        self.time_s = 0.0  # of audio heard
        self.paused = False
        self.song: int | None = None
        self.section: int | None = None  # None while the song stands by
        self._songs = setlist.songs
        self._latency_s = setlist.input.latency_s
        self._stage = Stage(setlist.pages)
        self._early: Early | None = None
        self._now_s = 0.0  # what delays run on: unlike time_s, it goes on while nothing is heard
        self._waited_s = 0.0  # since the last belief
        self._entered_s = 0.0
        self._interrupted_s: float | None = None  # how far into the section a pause came, until the player is found
        self._owed_standby: int | None = None
        self._bpm: float | None = None
        self._tempo_at_s = -TEMPO_EVERY_S

    def start(self) -> list[Event]:
        return self._standby(0) if self._songs else []

    def hear(self, belief: Belief) -> list[Event]:
        if self.time_s > 0:  # a patch that was running before the show began counts from its own start
            self._now_s += max(0.0, belief.time_s - self.time_s - self._waited_s)
        self.time_s, self._waited_s = belief.time_s, 0.0
        events: list[Event] = []
        if belief.ended is not None and belief.ended == self.song and self.section is not None:
            events += self._end(belief.ended)
        if not self.paused:
            if belief.entered is not None and not self._is_same_stay(belief.entered):
                events += self._enter(belief.entered.song, belief.entered.section, belief.entered.how)
            self._keep_up(belief)
            events += self._follow_tempo(belief.bpm)
        return events + self._release()

    def wait(self, elapsed_s: float) -> list[Event]:
        """Time has passed with nothing heard."""
        self._now_s += elapsed_s
        self._waited_s += elapsed_s
        return self._release()

    def pause(self, by: By) -> list[Event]:
        if self.paused:
            return []
        self.paused = True
        self._stage.cancel_all()
        if self._interrupted_s is None:
            self._interrupted_s = self._now_s - self._entered_s
        return [Paused(self.time_s, by), *self._stop_tempo()]  # or a change under way would be tapped in the pause

    def resume(self, by: By) -> list[Event]:
        if not self.paused:
            return []
        self.paused = False
        return [Resumed(self.time_s, by), *([] if self._owed_standby is None else self._standby(self._owed_standby))]

    def goto(self, song: int, section: int | None) -> list[Event]:
        """By hand, so it acts during a pause too. Without a section, it selects the song."""
        self._stage.cancel_all()
        if section is None:
            return self._stop_tempo() + self._standby(song)
        return self._enter(song, section, "goto") + self._release()

    def _standby(self, song: int) -> list[Event]:
        self._schedule(plan.standby_steps(self._songs[song]), self._take_back())
        self._early = Early(self._songs[song], self._latency_s)
        self.song, self.section, self._owed_standby = song, None, None
        return [Standby(self.time_s, self._songs[song].name), *self._release()]

    def _end(self, song: int) -> list[Event]:
        events = [SongEnded(self.time_s, self._songs[song].name), *self._stop_tempo()]
        self.song = self.section = None
        following = song + 1 if song + 1 < len(self._songs) else None
        if self.paused:
            self._owed_standby = following
        elif following is not None:
            events += self._standby(following)
        else:
            self._schedule([], self._take_back())
        return events

    def _is_same_stay(self, entry: Entry) -> bool:
        same = (entry.song, entry.section) == (self.song, self.section)
        return same and entry.how == "jump" and self._interrupted_s is not None

    def _enter(self, index: int, section: int, how: How) -> list[Event]:
        song, unprepared = self._songs[index], index != self.song
        done = set() if unprepared or self._early is None else self._early.claim(section)
        undo = self._take_back()
        if unprepared:
            self._early = Early(song, self._latency_s)
        in_order = how in ("start", "repeat") or (how == "turn" and self._interrupted_s is None)
        if unprepared or not in_order or how == "repeat":
            self._stage.cancel_state(self._stage.waiting)
        steps = plan.entry_steps(
            song,
            section,
            self._stage.state,
            resend=in_order,
            with_standby=unprepared and section == 0,
            done=done,
            waiting=self._stage.waiting,
            latency_s=0.0 if how == "goto" else self._latency_s,
        )
        self._schedule(steps, undo)
        self.song, self.section, self._entered_s = index, section, self._now_s
        self._interrupted_s = self._owed_standby = None
        # Released here, before a lead for the section after can replace what has not yet been sent.
        return [Cue(self.time_s, song.name, song.sections[section].name, how), *self._release()]

    def _keep_up(self, belief: Belief) -> None:
        """Within a section: put right what a pause or a wrong prediction left, and send what has a lead."""
        if self.song is None or self.section is None or self._early is None:
            return
        found = belief.status == "following" and (belief.song, belief.section) == (self.song, self.section)
        upcoming = belief.upcoming if found else None
        if self._interrupted_s is not None:
            if not found:
                return
            self._entered_s, self._interrupted_s = self._now_s - self._interrupted_s, None
            self._put_right(self.song, self.section, self._early, upcoming)
        elif self._early.proved_wrong(belief):
            self._put_right(self.song, self.section, self._early, upcoming)
        if upcoming is not None and (steps := self._early.steps(upcoming, self._stage)):
            self._stage.schedule(steps, self._now_s)

    def _put_right(self, song: int, section: int, early: Early, upcoming: Upcoming | None) -> None:
        undo = [] if early.holds_state_of(upcoming) else early.take_back()
        played_s, spare = self._now_s - self._entered_s, early.due_slots(upcoming)
        steps = plan.correction_steps(self._songs[song], section, self._stage.state, played_s=played_s, spare=spare)
        self._schedule(steps, [step for step in undo if plan.slot_of(step.action) not in spare])

    def _take_back(self) -> list[plan.Step]:
        return [] if self._early is None else self._early.take_back()

    def _schedule(self, steps: list[plan.Step], undo: list[plan.Step]) -> None:
        """`undo` restores the early state on which `steps` have nothing to say yet."""
        covered = {plan.slot_of(step.action) for step in steps if step.wait_s <= plan.PRESET_LOAD_S}
        self._stage.schedule([step for step in undo if plan.slot_of(step.action) not in covered] + steps, self._now_s)

    def _release(self) -> list[Event]:
        return self._stage.release(self._now_s, self.time_s)

    def _follow_tempo(self, bpm: float | None) -> list[Event]:
        """Through doubt the last tempo stands: a clock that stops and starts is worse than a stale one."""
        if bpm is None or self.section is None or self._now_s - self._tempo_at_s < TEMPO_EVERY_S:
            return []
        if self._bpm is not None and abs(bpm / self._bpm - 1) < TEMPO_STEP:
            return []
        self._bpm, self._tempo_at_s = bpm, self._now_s
        return [Tempo(self.time_s, round(bpm, 2))]

    def _stop_tempo(self) -> list[Event]:
        running, self._bpm = self._bpm is not None, None
        return [Tempo(self.time_s, None)] if running else []
