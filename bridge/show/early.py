"""Actions with a lead, which go out on prediction alone, and the means to take them back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from bridge.follow.belief import Belief, Upcoming
from bridge.setlist.actions import Action
from bridge.setlist.model import Song
from bridge.show.plan import Slot, Step, offset_s, slot_of
from bridge.show.snapshot import mark
from bridge.show.stage import Stage

# A prediction wobbles. Only one that moves this much further off than the lead was wrong.
RETREAT_S = 2.0


class Early:
    """Serves one performance of one song."""

    def __init__(self, song: Song, latency_s: float) -> None:
        self._song = song
        self._latency_s = latency_s
        self._section: int | None = None  # whose state is on the stage before its time
        self._state: set[int] = set()  # by index among that section's actions
        self._replaced: dict[Slot, Action] = {}
        # A one-shot cannot be taken back. It counts for the next real entry, however many predictions come first.
        self._spent: dict[int, set[int]] = {}

    def steps(self, upcoming: Upcoming, stage: Stage) -> list[Step]:
        """What the prediction makes due now."""
        steps = []
        for index, action in self._due(upcoming):
            slot = slot_of(action)
            sent = self._spent.setdefault(upcoming.section, set()) if slot is None else self._state
            if index in sent:
                continue
            sent.add(index)
            steps.append(Step(action, 0.0, always=True, why="early"))
            if slot is not None:
                self._section = upcoming.section
                if (before := stage.showing(action)) is not None:
                    self._replaced.setdefault(slot, replace(action, message=before))
        return steps

    @property
    def held_slots(self) -> set[Slot]:
        """The state that is on the stage before its time."""
        actions = () if self._section is None else self._song.sections[self._section].actions
        return {slot for index in self._state if (slot := slot_of(actions[index]))}

    def gone_out(self) -> tuple[tuple[str, str], ...]:
        """Each action that has gone out early, as its section's name and its mark."""
        numbers = [(section, index) for section, spent in self._spent.items() for index in sorted(spent)]
        if self._section is not None:
            numbers += [(self._section, index) for index in sorted(self._state)]
        sections = self._song.sections
        return tuple((sections[section].name, mark(sections[section].actions[index])) for section, index in numbers)

    def recall(self, gone_out: Iterable[tuple[str, str]]) -> None:
        """Takes over from another run of the song, or from another edit of it."""
        numbers = {section.name: number for number, section in enumerate(self._song.sections)}
        for name, wanted in gone_out:
            if (section := numbers.get(name)) is None:
                continue
            for index, action in sorted(enumerate(self._song.sections[section].actions), key=lambda a: offset_s(a[1])):
                if action.slot is not None and self._section not in (None, section):
                    continue
                sent = self._spent.setdefault(section, set()) if action.slot is None else self._state
                if index not in sent and mark(action) == wanted:
                    sent.add(index)
                    self._section = self._section if action.slot is None else section
                    break

    def due_slots(self, upcoming: Upcoming | None) -> set[Slot]:
        return set() if upcoming is None else {slot for _, a in self._due(upcoming) if (slot := slot_of(a))}

    def proved_wrong(self, belief: Belief) -> bool:
        """Doubt alone proves nothing: while the follower is unsure, the stage holds."""
        if self._section is None or belief.status == "unsure":
            return False
        if belief.status != "following":
            return True
        if belief.upcoming is None:
            return False
        lead_s = max(-offset_s(self._song.sections[self._section].actions[index]) for index in self._state)
        return belief.upcoming.section != self._section or belief.upcoming.in_s > lead_s + self._latency_s + RETREAT_S

    def holds_state_of(self, upcoming: Upcoming | None) -> bool:
        """Whether all the state that went early is still called for."""
        if upcoming is None or upcoming.section != self._section:
            return False
        return self._state <= {index for index, _ in self._due(upcoming)}

    def claim(self, section: int) -> set[int]:
        """The section has come: which of its actions have gone out already."""
        done = self._spent.pop(section, set())
        if section == self._section:
            done |= self._state
            self.take_back()
        return done

    def take_back(self) -> list[Step]:
        """Forgets the early state, and gives the steps that restore what it replaced."""
        steps = [Step(action, 0.0, always=False, why="correction") for action in self._replaced.values()]
        self._section, self._state, self._replaced = None, set(), {}
        return steps

    def _due(self, upcoming: Upcoming) -> list[tuple[int, Action]]:
        section = self._song.sections[upcoming.section]
        if section.by_hand:
            return []
        in_s = upcoming.in_s - self._latency_s
        due = [(i, action) for i, action in enumerate(section.actions) if offset_s(action) < min(0.0, -in_s + 1e-9)]
        return sorted(due, key=lambda item: offset_s(item[1]))
