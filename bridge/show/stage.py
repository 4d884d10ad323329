"""What the gear has been sent, and what is waiting to go."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from bridge.setlist.actions import Action, Dmx, Message, Page
from bridge.setlist.model import PageTurner
from bridge.show.events import Event, PageTurned, Send, Why
from bridge.show.plan import Slot, Step, again_steps, slot_of
from bridge.show.snapshot import mark

FIRST_PAGE = 1  # where a page-turner app is taken to be when the show starts
LAST_PAGE = 9999  # as in a setlist
ARRIVED_S = 0.25  # by when a message has surely left this computer
STALE_S = 1.0  # a one-shot that a stall has made later than this would be a wrong cue


class Stage:
    def __init__(self, turner: PageTurner | None) -> None:
        self.state: dict[Slot, Message] = {}  # what the gear is known to have
        self.page = FIRST_PAGE  # that the app was last sent to
        self.wanted_page = FIRST_PAGE
        self.turner = turner
        self._sent: dict[Slot, tuple[str, Action]] = {}  # oldest first, with each action's mark; no page
        self._sure_s: dict[Slot, float] = {}  # when each has arrived, and its fade is over
        self._pending: list[tuple[float, Step]] = []

    @property
    def waiting(self) -> set[Slot]:
        return {slot for _, step in self._pending if (slot := slot_of(step.action))}

    @property
    def sent(self) -> dict[str, Action]:
        """The state that was sent and not yet replaced, by mark and oldest first."""
        return dict(self._sent.values())

    def doubtful(self, now_s: float) -> dict[str, Action]:
        """The part of `sent` that the gear would lack if its sender ended now."""
        return dict(sent for slot, sent in self._sent.items() if self._sure_s[slot] > now_s)

    def showing(self, action: Action) -> Message | None:
        """What sending this state would replace, if that is known."""
        if isinstance(action.message, Page):
            return Page(self.wanted_page)
        slot = slot_of(action)
        return None if slot is None else self.state.get(slot)

    def schedule(self, steps: Collection[Step], now_s: float) -> None:
        """Newer state replaces older state that is still waiting, so a late message never undoes a later cue."""
        self.cancel_state({slot for step in steps if (slot := slot_of(step.action))})
        self._add(steps, now_s)

    def cancel_state(self, slots: Iterable[Slot]) -> None:
        unwanted = set(slots)
        self._pending = [item for item in self._pending if slot_of(item[1].action) not in unwanted]

    def cancel_all(self) -> None:
        self._pending.clear()

    def remember(self, action: Action, now_s: float) -> None:
        """Counts state as sent."""
        if (slot := slot_of(action)) is not None and not isinstance(action.message, Page):
            self.state[slot] = action.message
            self._sent.pop(slot, None)
            self._sent[slot] = mark(action), action
            self._sure_s[slot] = now_s + ARRIVED_S + getattr(action.message, "fade_s", 0.0)

    def keep_devices(self, names: Collection[str]) -> None:
        """Forgets the others, which an edit has removed."""
        self.state = {slot: message for slot, message in self.state.items() if slot[0] in names}
        self._sent = {slot: sent for slot, sent in self._sent.items() if slot[0] in names}
        self._pending = [
            (due_s, step)
            for due_s, step in self._pending
            if step.action.device in names or isinstance(step.action.message, Page)
        ]

    def send_again(self, device: str | None, now_s: float, time: float) -> list[Event]:
        """All the state of one device, or else the doubtful state of every one; and the page turns that are owed."""
        actions = [action for action in self.sent.values() if action.device == device]
        actions = list(self.doubtful(now_s).values()) if device is None else actions
        events: list[Event] = []
        waiting, fading = self.waiting, {} if device is None else self.doubtful(now_s)
        for step in again_steps(actions):
            action = step.action
            if isinstance(action.message, Dmx) and mark(action) not in fading:  # a new sender would fade up from dark
                events.append(Send(time, action.device, replace(action.message, fade_s=0.0), step.why))
            elif step.wait_s == 0 or slot_of(action) in waiting:  # never after the newer state that is on its way
                events += self._send(step, now_s, time)
            else:
                self.state.pop((action.device, action.slot or ""), None)  # in case a pause cancels it
                self._add([step], now_s)
        if self.turner is not None and device in (None, self.turner.device):
            events += self._turn_to(self.wanted_page, "correction", time)
        return events

    def release(self, now_s: float, time: float) -> list[Event]:
        """Everything due by `now_s`, stamped with `time`. Of what is stale, only each slot's last state goes."""
        if not self._pending or self._pending[0][0] > now_s:
            return []
        due = [item for item in self._pending if item[0] <= now_s]
        del self._pending[: len(due)]
        last = {slot_of(step.action): step for _, step in due}
        events: list[Event] = []
        for due_s, step in due:
            slot = slot_of(step.action)
            if now_s - due_s <= STALE_S or (slot is not None and last[slot] is step):
                events += self._send(step, now_s, time)
        return events

    def _add(self, steps: Iterable[Step], now_s: float) -> None:
        self._pending += [(now_s + step.wait_s, step) for step in steps]
        self._pending.sort(key=lambda item: item[0])

    def _send(self, step: Step, now_s: float, time: float) -> list[Event]:
        action, slot = step.action, slot_of(step.action)
        if isinstance(action.message, Page):
            return self._turn_to(action.message.number, step.why, time)
        if slot is not None and not step.always and self.state.get(slot) == action.message:
            return []
        self.remember(action, now_s)
        return [Send(time, action.device, action.message, step.why)]

    def _turn_to(self, page: int, why: Why, time: float) -> list[Event]:
        turns, shown = page - self.page, self.wanted_page
        self.page = self.wanted_page = page
        if turns == 0 and page == shown:  # the screens have turned even if the app was away
            return []
        events: list[Event] = [PageTurned(time, page, why)]
        if self.turner is not None:
            message, turn = (self.turner.next, 1) if turns > 0 else (self.turner.previous, -1)
            events += [Send(time, self.turner.device, message, why, turn)] * abs(turns)
        return events
