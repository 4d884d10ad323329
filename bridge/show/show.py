"""When a cue fires. Beliefs and commands in, events out; time is passed in."""

from __future__ import annotations

import math

from bridge.follow.belief import Belief, Entry, Upcoming
from bridge.setlist.actions import Action
from bridge.setlist.model import Setlist
from bridge.show import plan
from bridge.show.early import Early
from bridge.show.events import By, Cue, Event, How, Panicked, Paused, Resumed, SongEnded, Standby
from bridge.show.snapshot import Snapshot, find_spot, nearest, spot_of, state_by_mark
from bridge.show.stage import Stage
from bridge.show.tempo import TempoFeed


class Show:
    def __init__(self, setlist: Setlist) -> None:
        self.time_s = 0.0  # of audio heard
        self.paused = False
        self.song: int | None = None
        self.section: int | None = None  # None while the song stands by
        self.owed_standby: int | None = None  # the next song, after one that ended during a pause
        self.found_transpose = 0  # semitones that this song is heard above the setlist's key
        self.stage = Stage(setlist.pages)
        self._setlist = setlist
        self._early: Early | None = None
        self._tempo = TempoFeed()
        self._now_s = 0.0  # what delays run on: unlike time_s, it goes on while nothing is heard
        self._waited_s = 0.0  # since the last belief
        self._entered_s = 0.0
        self._interrupted_s: float | None = None  # how far into the section a pause came, until the player is found
        self.out_of_sight = False  # after a fault, until the player is found
        self._before_panic: dict[str, Action] = {}

    def start(self) -> list[Event]:
        return self._standby(0) if self._setlist.songs else []

    def hear(self, belief: Belief) -> list[Event]:
        if self.time_s > 0:  # a patch that was running before the show began counts from its own start
            self._now_s += max(0.0, belief.time_s - self.time_s - self._waited_s)
        self.time_s, self._waited_s = belief.time_s, 0.0
        events: list[Event] = []
        if belief.ended is not None and belief.ended == self.song and self.section is not None:
            events += self._end(belief.ended)
        if not self.paused:
            if (entry := belief.entered) is not None and not self._is_same_stay(entry):
                self.found_transpose = int(belief.transpose)
                events += self._enter(entry.song, entry.section, entry.how, entry.reason)
            elif belief.song == self.song and self.section is not None:
                self.found_transpose = int(belief.transpose)
            self._keep_up(belief)
            events += self._tempo.follow(None if self.section is None else belief.bpm, self._now_s, self.time_s)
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
        self.stage.cancel_all()
        if self._interrupted_s is None:
            self._interrupted_s = self._now_s - self._entered_s
        # The tempo stops too, or a change under way would be tapped in the pause.
        return [Paused(self.time_s, by), *self._tempo.stop(self.time_s)]

    def resume(self, by: By) -> list[Event]:
        if not self.paused:
            return []
        self.paused = False
        if self.owed_standby is not None:
            return [Resumed(self.time_s, by), *self._standby(self.owed_standby)]
        if self._before_panic:
            self._schedule([], self._undo_panic())
        self._put_standby_right()
        return [Resumed(self.time_s, by), *self._release()]

    def goto(self, song: int, section: int | None) -> list[Event]:
        """By hand, so it acts during a pause too. Without a section, it selects the song."""
        self.stage.cancel_all()
        if section is None:
            return self._tempo.stop(self.time_s) + self._standby(song)
        if song != self.song:
            self.found_transpose = 0
        return self._enter(song, section, "goto", "by hand") + self._release()

    def panic(self, by: By) -> list[Event]:
        """It pauses too, or the next cue would undo it. A resume or a go-to brings back what it replaced."""
        events = [Panicked(self.time_s, by), *self.pause(by)]
        self._before_panic = self._before_panic or self.stage.sent
        self.stage.cancel_all()
        self.stage.state.clear()  # fades have stopped half way, so nothing is known of the gear
        self._schedule([plan.Step(action, action.delay_s, True, "panic") for action in self._setlist.safe], [])
        return events + self._release()

    def lose_sight(self) -> None:
        """The player plays on unheard. To find them in this section is then no cue."""
        self.out_of_sight = self.section is not None

    def send_again(self, device: str | None) -> list[Event]:
        return self.stage.send_again(device, self._now_s, self.time_s)

    def snapshot(self) -> Snapshot:
        return Snapshot(
            spot=None if self.song is None else spot_of(self._setlist, self.song, self.section),
            owed=None if self.owed_standby is None else spot_of(self._setlist, self.owed_standby, None),
            paused=self.paused,
            played_s=self._now_s - self._entered_s if self._interrupted_s is None else self._interrupted_s,
            page=self.stage.page,
            wanted_page=self.stage.wanted_page,
            state=tuple(self.stage.sent),
            doubtful=tuple(self.stage.doubtful(self._now_s)),
            before_panic=tuple(self._before_panic),
            early=self._early.gone_out() if self._early else (),
        )

    def restore(self, snapshot: Snapshot) -> list[Event]:
        """In place of `start`. State that has surely arrived is not sent again: reloading a preset can be heard."""
        known, doubtful = state_by_mark(self._setlist), set(snapshot.doubtful)
        for mark in snapshot.state:
            if mark in known:
                self.stage.remember(known[mark], self._now_s if mark in doubtful else -math.inf)
        self._before_panic = {mark: known[mark] for mark in snapshot.before_panic if mark in known}
        self.stage.page, self.stage.wanted_page = snapshot.page, snapshot.wanted_page
        self.paused, self._entered_s = snapshot.paused, self._now_s - snapshot.played_s
        self._interrupted_s = snapshot.played_s if self.paused else None
        events = self.send_again(None) + self._take_place(snapshot)
        self.lose_sight()
        return events

    def reload(self, setlist: Setlist) -> list[Event]:
        """Goes on in an edited setlist. Edited state is sent now, or after a pause; no one-shot fires."""
        snapshot, self._setlist, self.stage.turner = self.snapshot(), setlist, setlist.pages
        names = {device.name for device in setlist.devices}
        self.stage.keep_devices(names)
        self._before_panic = {mark: action for mark, action in self._before_panic.items() if action.device in names}
        events = self._take_place(snapshot)
        if not self.paused and self._interrupted_s is None:
            self._catch_up()
        return events + self._release()

    def _take_place(self, snapshot: Snapshot) -> list[Event]:
        """If the song is gone, the one that has its number stands by."""
        self.song = self.section = self.owed_standby = self._early = None
        if (spot := snapshot.spot or snapshot.owed) is None:
            return []
        place = find_spot(self._setlist, spot)
        if place is None or snapshot.spot is None:
            self.owed_standby = place[0] if place else nearest(spot.song_number, len(self._setlist.songs))
            return [] if self.paused else self._standby(self.owed_standby)
        self.song, self.section = place
        self._early = Early(self._setlist.songs[self.song], self._setlist.input.latency_s)
        self._early.recall(snapshot.early)
        if not self.paused:
            self._put_standby_right()
        return self._release()

    def _standby(self, song: int) -> list[Event]:
        found = self._setlist.songs[song]
        self._schedule(plan.standby_steps(found), self._take_back())
        self._early = Early(found, self._setlist.input.latency_s)
        self.song, self.section, self.owed_standby, self.out_of_sight = song, None, None, False
        self.found_transpose = 0
        return [Standby(self.time_s, found.name), *self._release()]

    def _end(self, song: int) -> list[Event]:
        events = [SongEnded(self.time_s, self._setlist.songs[song].name), *self._tempo.stop(self.time_s)]
        self.song = self.section = None
        following = song + 1 if song + 1 < len(self._setlist.songs) else None
        if self.paused:
            self.owed_standby = following
        elif following is not None:
            events += self._standby(following)
        else:
            self._schedule([], self._take_back())
        return events

    def _is_same_stay(self, entry: Entry) -> bool:
        same = (entry.song, entry.section) == (self.song, self.section)
        return same and (self.out_of_sight or (entry.how == "jump" and self._interrupted_s is not None))

    def _enter(self, index: int, section: int, how: How, reason: str) -> list[Event]:
        song, unprepared = self._setlist.songs[index], index != self.song
        done = set() if unprepared or self._early is None else self._early.claim(section)
        undo = self._take_back()
        if unprepared:
            self._early = Early(song, self._setlist.input.latency_s)
        in_order = how in ("start", "repeat") or (how == "turn" and self._interrupted_s is None)
        if unprepared or not in_order or how == "repeat":
            self.stage.cancel_state(self.stage.waiting)
        steps = plan.entry_steps(
            song,
            section,
            self.stage.state,
            resend=in_order,
            with_standby=unprepared and section == 0,
            done=done,
            waiting=self.stage.waiting,
            latency_s=0.0 if how == "goto" else self._setlist.input.latency_s,
        )
        self._schedule(steps, undo)
        self.song, self.section, self._entered_s, self.out_of_sight = index, section, self._now_s, False
        self._interrupted_s = self.owed_standby = None
        found = self.found_transpose
        cue = Cue(self.time_s, song.name, song.sections[section].name, how, reason, song.transpose + found, found)
        # Released here, before a lead for the section after can replace what has not yet been sent.
        return [cue, *self._release()]

    def _keep_up(self, belief: Belief) -> None:
        """Within a section: put right what a pause, a fault or a wrong prediction left, and send what has a lead."""
        if self.song is None or self.section is None or self._early is None:
            return
        found = belief.status == "following" and (belief.song, belief.section) == (self.song, self.section)
        upcoming = belief.upcoming if found else None
        if not found and (self._interrupted_s is not None or self.out_of_sight):
            return
        if self._interrupted_s is not None:
            self._entered_s, self._interrupted_s = self._now_s - self._interrupted_s, None
            self._put_right(self._early, upcoming)
        elif self._early.proved_wrong(belief):
            self._put_right(self._early, upcoming)
        elif self.out_of_sight:
            self._catch_up()
        self.out_of_sight = False
        if upcoming is not None and (steps := self._early.steps(upcoming, self.stage)):
            self.stage.schedule(steps, self._now_s)

    def _put_right(self, early: Early, upcoming: Upcoming | None) -> None:
        undo = [] if early.holds_state_of(upcoming) else early.take_back()
        spare = early.due_slots(upcoming)
        self._schedule(self._corrections(spare), [step for step in undo if plan.slot_of(step.action) not in spare])

    def _catch_up(self) -> None:
        self._schedule(self._corrections(self._early.held_slots if self._early else set()), [])

    def _corrections(self, spare: set[plan.Slot]) -> list[plan.Step]:
        if self.song is None or self.section is None:
            return []
        song, played_s = self._setlist.songs[self.song], self._now_s - self._entered_s
        return plan.correction_steps(song, self.section, self.stage.state, played_s=played_s, spare=spare)

    def _put_standby_right(self) -> None:
        if self.song is not None and self.section is None:
            song = self._setlist.songs[self.song]
            self._schedule(plan.standby_correction_steps(song, self.stage.state, self.stage.waiting), [])

    def _take_back(self) -> list[plan.Step]:
        return self._undo_panic() + ([] if self._early is None else self._early.take_back())

    def _undo_panic(self) -> list[plan.Step]:
        before, self._before_panic = self._before_panic, {}
        return plan.again_steps(before.values())

    def _schedule(self, steps: list[plan.Step], undo: list[plan.Step]) -> None:
        """`undo` restores the state, replaced early or by a panic, on which `steps` have nothing to say yet."""
        covered = {plan.slot_of(step.action) for step in steps if step.wait_s <= plan.PRESET_LOAD_S}
        self.stage.schedule([step for step in undo if plan.slot_of(step.action) not in covered] + steps, self._now_s)

    def _release(self) -> list[Event]:
        return self.stage.release(self._now_s, self.time_s)
