"""What the gear has been sent, and what is waiting to go."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from bridge.setlist.actions import Action, Message, Page
from bridge.setlist.model import PageTurner
from bridge.show.events import Event, PageTurned, Send
from bridge.show.plan import Slot, Step, slot_of

FIRST_PAGE = 1  # where a page-turner app is taken to be when the show starts


class Stage:
    def __init__(self, turner: PageTurner | None) -> None:
        self.state: dict[Slot, Message] = {}
        self._page = FIRST_PAGE
        self._turner = turner
        self._pending: list[tuple[float, Step]] = []

    @property
    def waiting(self) -> set[Slot]:
        return {slot for _, step in self._pending if (slot := slot_of(step.action))}

    def showing(self, action: Action) -> Message | None:
        """What sending this state would replace, if that is known."""
        if isinstance(action.message, Page):
            return Page(self._page)
        slot = slot_of(action)
        return None if slot is None else self.state.get(slot)

    def schedule(self, steps: Collection[Step], now_s: float) -> None:
        """Newer state replaces older state that is still waiting, so a late message never undoes a later cue."""
        self.cancel_state({slot for step in steps if (slot := slot_of(step.action))})
        self._pending += [(now_s + step.wait_s, step) for step in steps]
        self._pending.sort(key=lambda item: item[0])

    def cancel_state(self, slots: Iterable[Slot]) -> None:
        unwanted = set(slots)
        self._pending = [item for item in self._pending if slot_of(item[1].action) not in unwanted]

    def cancel_all(self) -> None:
        self._pending.clear()

    def release(self, now_s: float, time: float) -> list[Event]:
        """Everything due by `now_s`, stamped with `time`."""
        events: list[Event] = []
        while self._pending and self._pending[0][0] <= now_s:
            events += self._send(self._pending.pop(0)[1], time)
        return events

    def _send(self, step: Step, time: float) -> list[Event]:
        action, slot = step.action, slot_of(step.action)
        if slot is not None:
            if not step.always and self.state.get(slot) == action.message:
                return []
            self.state[slot] = action.message
        if isinstance(action.message, Page):
            return self._turn_to(action.message.number, step, time)
        return [Send(time, action.device, action.message, step.why)]

    def _turn_to(self, page: int, step: Step, time: float) -> list[Event]:
        turns, self._page = page - self._page, page
        if turns == 0:
            return []
        events: list[Event] = [PageTurned(time, page, step.why)]
        if self._turner is not None:
            message = self._turner.next if turns > 0 else self._turner.previous
            events += [Send(time, self._turner.device, message, step.why)] * abs(turns)
        return events
