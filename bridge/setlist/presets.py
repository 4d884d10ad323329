"""A preset undoes its device's other state, so what follows it must wait for it, and belongs to it."""

from __future__ import annotations

from dataclasses import replace

from bridge.setlist.actions import Action, Message, OnPreset, Osc
from bridge.setlist.gear import Gear

Loaded = dict[str, Message | None]  # each device's preset so far in the song; None: unknown


def on_presets(actions: list[Action], loaded: Loaded, gear: Gear) -> list[Action]:
    """One section's actions, each held until its preset has loaded, and marked with that preset."""
    result = list(actions)
    ready_s: dict[str, float] = {}
    for index in sorted(range(len(actions)), key=lambda i: actions[i].delay_s - actions[i].lead_s):
        action = actions[index]
        member = gear.devices.get(action.device)
        channel = getattr(member.device.link, "channel", None) if member else None
        if member is None or action.slot == "page" or getattr(action.message, "channel", channel) != channel:
            continue
        at_s = action.delay_s - action.lead_s
        if action.resets or _same_address(action.message, loaded.get(action.device)):
            ready_s[action.device] = at_s + member.settle_s
            loaded[action.device] = action.message if action.slot else None
            continue
        if at_s < ready_s.get(action.device, at_s):
            action = replace(action, delay_s=ready_s[action.device] + action.lead_s)
        if member.model and action.slot and isinstance(action.message, OnPreset):
            action = replace(action, message=replace(action.message, preset=loaded.get(action.device)))
        result[index] = action
    return result


def _same_address(message: Message, scene: Message | None) -> bool:
    """A raw message may recall a scene too."""
    return isinstance(message, Osc) and isinstance(scene, Osc) and message.address == scene.address
