"""A preset undoes its device's other state. These run the real show over what the loader gives."""

from bridge.setlist.actions import Control, Program
from bridge.show.events import Send
from bridge.show.show import Show
from tests.setlist.conftest import SONG, with_verse


def test_a_jump_sends_the_same_snapshot_again_on_another_preset(folder):
    folder.write("take.txt", "0.0 a\n5.0 b\n9.0 c\n")
    sections = "    sections: {a: [amp: {preset: 1, scene: 3}], b: [amp: {preset: 2}], c: [amp: {scene: 3}]}"
    show = Show(folder.load("devices: {amp: {model: fm3, midi: FM3}}\n" + SONG + sections))
    show.goto(0, 0)
    sent = [event.message for event in show.goto(0, 2) if isinstance(event, Send)]
    assert [getattr(message, "data", message) for message in sent] == [
        Program(1, 2, 0),
        bytes.fromhex("00 01 74 11 0C 02 1A"),
    ]


def test_what_follows_a_preset_waits_for_it_to_settle(folder):
    devices = "devices: {amp: {model: helix, midi: Helix, settle: 250ms}, keys: {midi: Keys}}\n"
    written = "amp: {snapshot: 2, preset: 1A, lead: 1s}", "keys: {cc: 1, value: 1}", "amp: {cc: 1, value: 1, delay: 2s}"
    actions = folder.load(with_verse(*written, devices=devices)).songs[0].sections[0].actions
    assert [action.delay_s - action.lead_s for action in actions] == [-1, -0.75, 0, 2]
    assert actions[0].resets and actions[1].message == Control(1, 69, 1, preset=Program(1, 0))
