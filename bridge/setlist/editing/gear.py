"""Edits of the devices, the input and the pedals, in the setlist or in its rig file."""

from __future__ import annotations

from collections.abc import Iterator

from bridge.errors import UserError
from bridge.setlist.editing.change import Spot
from bridge.setlist.editing.data import Data, Lines, as_table, as_text
from bridge.setlist.editing.forms import shipped
from bridge.setlist.editing.names import checked_name, pick
from bridge.setlist.editing.outline import Outline
from bridge.setlist.files import tidy_name
from bridge.setlist.problems import quoted
from bridge.setlist.schema import TIMING

_NESTED = ("fixtures", "looks")  # with these, a device is too long for one line
_RESERVED = ("page", "do", "devices", "version")  # the last two would change how a rig file is read


def set_device(show: Outline, device: str | None, name: str, value: dict[str, Data]) -> Spot:
    """A `device` of None adds one. A new name is carried through every action."""
    devices, wanted, profiles = _devices(show), checked_name(name), shipped()
    if wanted != device and wanted in (*devices, *_RESERVED):
        raise UserError(f'"name" cannot be {quoted(wanted)}, which is in use. Give the device another.')
    spot = show.devices / wanted if device is None else _device(show, device)
    # The page may name no file: the loader would read it.
    if value.get("model") not in (None, as_table(spot.data).get("model"), *profiles):
        raise UserError('"model" is not one of the profiles. Choose one from the list.')
    if show.devices.data is None:
        show.devices.set(Lines(), "input", "pedal", "pages", "songs")
    spot.set({key: Lines(inner) if key in _NESTED and as_table(inner) else inner for key, inner in value.items()})
    if device is None:
        profile = profiles.get(as_text(value.get("model")))
        if profile and profile.words.keys() >= {"next", "previous", "open"} and not show.key("pages").data:
            show.key("pages").set({"device": wanted}, "songs")
    elif wanted != device:
        spot.text.rename(spot.route, wanted)
        _rename_all([use for _, use in _uses(show, device)], wanted)
        if _turns_pages(show, device):
            (show.key("pages") / "device").set(wanted)
    return show.devices / wanted


def remove_device(show: Outline, device: str) -> None:
    """Its actions go with it."""
    spot = _device(show, device)
    uses = _uses(show, device)
    _rename_all([use if action.data.keys() - {use.route[-1], *TIMING.keys} else action for action, use in uses], None)
    if _turns_pages(show, device):
        show.key("pages").remove()
    spot.remove()


def set_input(show: Outline, value: dict[str, Data]) -> Spot:
    spot = show.key("input")
    spot.set(value, "pedal", "songs") if value else spot.remove()
    return spot


def set_pedal(show: Outline, pedal: int | None, value: dict[str, Data]) -> Spot:
    """A `pedal` of None adds one."""
    if not value:
        raise UserError("Press the pedal three times, or fill in what it sends.")
    pedals = show.key("pedal")
    if pedal is not None:
        pick(pedals.items(), pedal, "pedal").set(value)
    elif pedals.items():
        pedals.text.append(pedals.route, value)
    else:
        pedals.set(value, "songs")
    return pedals.items()[-1 if pedal is None else pedal]


def remove_pedal(show: Outline, pedal: int) -> None:
    pick(show.key("pedal").items(), pedal, "pedal").remove()


def _devices(show: Outline) -> dict[str, Spot]:
    if show.barred:
        raise UserError(f"The devices cannot be changed here. {show.barred}")
    return show.devices.named()


def _device(show: Outline, name: str) -> Spot:
    if name not in _devices(show):
        raise UserError(f"There is no longer a device {quoted(name)}.")
    return _devices(show)[name]


def _uses(show: Outline, device: str) -> Iterator[tuple[Spot, Spot]]:
    """Each action that names it, and the key there. The last of a list comes first, so that any may be removed."""
    for actions in show.action_lists():
        for action in reversed(actions.items()):
            if (use := action.named().get(device)) and (device not in TIMING.keys or as_table(use.data)):
                yield action, use


def _rename_all(spots: list[Spot], name: str | None) -> None:
    for text in dict.fromkeys(spot.text for spot in spots):
        text.rename_all([spot.route for spot in dict.fromkeys(spots) if spot.text is text], name)


def _turns_pages(show: Outline, device: str) -> bool:
    return tidy_name(as_text((show.key("pages") / "device").data)) == device
