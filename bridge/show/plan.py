"""Which actions a way into a section calls for, and when: the table of state and one-shots."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from bridge.setlist.actions import Action, Control, Message, OnPreset, Program
from bridge.setlist.model import Song
from bridge.show.events import Why

Slot = tuple[str, str]  # a device, and one piece of its state

# An earlier section's delay is long over, but a control that waited for a preset to load must wait again.
PRESET_LOAD_S = 0.5


@dataclass(frozen=True)
class Step:
    action: Action
    wait_s: float
    always: bool  # False: left out if the stage is already so when its time comes
    why: Why = "cue"


def slot_of(action: Action) -> Slot | None:
    """None for a one-shot."""
    return None if action.slot is None else (action.device, action.slot)


def offset_s(action: Action) -> float:
    """When it is due, counted from the start of its section."""
    return action.delay_s - action.lead_s


def standby_steps(song: Song) -> list[Step]:
    return [Step(action, action.delay_s, always=True, why="standby") for action in song.standby]


def entry_steps(
    song: Song,
    section: int,
    stage: Mapping[Slot, Message],
    *,
    resend: bool,
    with_standby: bool,
    done: Collection[int],
    waiting: Collection[Slot],
    latency_s: float,
) -> list[Step]:
    """The steps on entering a section.

    resend: send the section's own state even where the stage has it. with_standby: fire the standby's one-shots too.
    done: the section's actions that went out early, by index. waiting: state that is on its way already.
    """
    actions = song.sections[section].actions
    left = [action for index, action in enumerate(actions) if index not in done]
    own = [Step(action, max(0.0, _wait_s(action, left) - latency_s), resend or action.slot is None) for action in left]
    settled = {slot_of(actions[index]) for index in done} | {slot_of(s.action) for s in own if s.wait_s == 0}
    state = [action for slot, action in _state_before(song, section).items() if slot not in {*settled, *waiting}]
    beneath = [Step(action, 0.0, always=False) for action in state]
    if with_standby:
        # Only a song's first section gets here, so all that lies beneath it is the standby.
        beneath = [
            Step(action, action.delay_s if action.slot is None else 0.0, action.slot is None, "standby")
            for action in song.standby
            if action.slot is None or action in state
        ]
    return _after_presets(beneath, own, stage)


def correction_steps(
    song: Song, section: int, stage: Mapping[Slot, Message], *, played_s: float, spare: Collection[Slot] = ()
) -> list[Step]:
    """The state, and only the state, that a section should have after `played_s`, and what is still to come in it."""
    own = [action for action in song.sections[section].actions if action.slot is not None]
    state = _state_before(song, section)
    _lay(state, (action for action in own if offset_s(action) <= played_s))
    now = [Step(action, 0.0, False, "correction") for slot, action in state.items() if slot not in spare]
    later = [Step(a, offset_s(a) - played_s, False) for a in own if offset_s(a) > played_s and slot_of(a) not in spare]
    return _after_presets(now, later, stage)


def again_steps(actions: Iterable[Action]) -> list[Step]:
    """State that was sent before, all of it, for gear that may have lost it."""
    return _after_presets([Step(action, 0.0, True, "correction") for action in actions], [], {})


def standby_correction_steps(song: Song, stage: Mapping[Slot, Message], spare: Collection[Slot]) -> list[Step]:
    steps = [
        Step(action, 0.0, False, "correction") for slot, action in _state_before(song, 0).items() if slot not in spare
    ]
    return _after_presets(steps, [], stage)


def _wait_s(action: Action, unsent: list[Action]) -> float:
    """Where a lead came too late to be used, the device's other actions keep their distance from that one."""
    missed_s = max(-offset_s(other) for other in unsent if other.device == action.device)
    return offset_s(action) + min(action.lead_s, max(0.0, missed_s))


def _state_before(song: Song, section: int) -> dict[Slot, Action]:
    state: dict[Slot, Action] = {}
    _lay(state, song.standby)
    for earlier in song.sections[:section]:
        _lay(state, earlier.actions)
    return state


def _lay(state: dict[Slot, Action], actions: Iterable[Action]) -> None:
    """Keeps `state` in the order in which a straight performance would have sent it."""
    for action in sorted(actions, key=offset_s):
        if (slot := slot_of(action)) is not None:
            state.pop(slot, None)
            state[slot] = action


def _after_presets(beneath: list[Step], own: list[Step], stage: Mapping[Slot, Message]) -> list[Step]:
    """Loading a preset resets a device's controls, so those written after it are part of the difference."""
    own_slots = {slot_of(step.action) for step in own}
    loading: set[tuple[str, int | None]] = set()  # a device, and a MIDI channel or None for all that is on its preset
    steps = []
    for index, step in enumerate(beneath + own):
        action, slot = step.action, slot_of(step.action)
        message = action.message
        if action.resets or isinstance(message, Program):
            if step.always or slot is None or stage.get(slot) != message:
                loading.add((action.device, message.channel if isinstance(message, Program) else None))
                loading |= {(action.device, None)} if action.resets else set()
        elif (isinstance(message, Control) and (action.device, message.channel) in loading) or (
            isinstance(message, OnPreset) and message.preset is not None and (action.device, None) in loading
        ):
            step = replace(step, always=True)
            if index < len(beneath) and slot is not None and slot not in own_slots:
                step = replace(step, wait_s=min(action.delay_s, PRESET_LOAD_S))
        steps.append(step)
    return steps
