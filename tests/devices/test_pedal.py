import time

import pytest

from bridge.devices.keyboard import KeyboardInput
from bridge.devices.pedal import PedalDecoder, PedalInput
from bridge.errors import UserError
from bridge.setlist.model import Pedal
from tests.support.jack import wait_until

TOGGLE, PAUSE, RESUME = "toggle", "pause", "resume"


def decode(pedal, events):
    decoder = PedalDecoder(pedal)
    return [change for at, *data in events if (change := decoder.feed(bytes(data), at))]


def controls(kind, events, **more):
    return decode(Pedal(kind, "port", 80, **more), [(at, 0xB0, 80, value) for at, value in events])


@pytest.mark.parametrize("kind", ["sustain", "momentary", "switch"])
def test_each_press_is_one_toggle_however_it_bounces(kind):
    press = [(0, 127), (0.002, 0), (0.004, 127), (0.3, 0), (0.302, 127), (0.305, 0)]
    assert controls(kind, press + [(at + 0.6, value) for at, value in press]) == [TOGGLE] * 2


@pytest.mark.parametrize("kind", ["sustain", "momentary"])
def test_a_long_press_is_still_one_change(kind):
    assert controls(kind, [(0, 127), (9, 0)]) == [TOGGLE]


def test_a_half_damper_run_that_wavers_at_the_line_is_one_press():
    run = [10, 40, 62, 65, 63, 66, 90, 127, 127, 100, 66, 62, 65, 50, 20, 0]
    assert controls("sustain", [(step * 0.08, value) for step, value in enumerate(run * 2)]) == [TOGGLE] * 2


def test_a_foot_resting_just_under_the_line_counts_as_lifted():
    assert controls("sustain", [(0, 64), (1, 63), (2, 64)]) == [TOGGLE] * 2


def test_an_inverted_pedal_acts_on_the_press_and_not_the_release():
    assert controls("sustain", [(0, 127), (1, 0)], invert=True) == [TOGGLE]
    assert controls("sustain", [(0, 127)], invert=True) == []


def test_a_latching_switch_gives_its_state_through_bounces():
    events = [(0, 0), (1, 127), (1.002, 0), (1.004, 127), (1.3, 0), (1.302, 127), (1.304, 0), (5, 0)]
    assert controls("latching", events) == [RESUME, PAUSE, RESUME]


def test_a_switch_of_unknown_kind_also_works_when_it_latches():
    assert controls("switch", [(0, 127), (8, 0), (20, 127), (30, 0)]) == [TOGGLE, RESUME] * 2


@pytest.mark.parametrize("kind", ["momentary", "switch"])
def test_a_switch_that_sends_no_release_toggles_each_time(kind):
    assert controls(kind, [(0, 127), (0.01, 127), (2, 127)]) == [TOGGLE] * 2


def test_a_note_pedal_ignores_both_kinds_of_release_and_other_notes():
    events = [(0, 0x90, 60, 1), (0.2, 0x80, 60, 64), (1, 0x90, 61, 99), (2, 0x90, 60, 99), (4, 0x90, 60, 0)]
    assert decode(Pedal("note", "port", 60), events) == [TOGGLE] * 2


def test_bank_selects_before_a_program_are_not_presses():
    events = [(0, 0xB0, 0, 127), (0.1, 0xB0, 32, 127), (0.2, 0xC0, 5), (0.201, 0xC0, 5), (1, 0xC0, 6)]
    assert decode(Pedal("program", "port"), events) == [TOGGLE] * 2
    assert decode(Pedal("program", "port", 6), events) == [TOGGLE]


def test_other_channels_controls_and_broken_messages_are_ignored():
    events = [(0, 0xB0, 80, 127), (1, 0xB1, 81, 127), (2, 0x91, 80, 127), (3, 0xB1, 80), (4,), (5, 0xB1, 80, 127)]
    assert decode(Pedal("momentary", "port", 80, channel=2), events) == [TOGGLE]


def test_a_real_pedal_works_again_after_a_replug_that_changes_nothing(jack):
    foot, changes, health = jack.pedal("FS-6"), [], []
    pedal = PedalInput(Pedal("sustain", "fs-6", 64), changes.append, lambda _, ok, text: health.append(ok))
    pedal.open()
    try:
        foot.send(0xB0, 64, 127)
        wait_until(lambda: changes)
        foot.close()
        wait_until(lambda: health == [False])
        foot = jack.pedal("FS-6")
        wait_until(lambda: health == [False, True])
        assert changes == [TOGGLE]
        foot.send(0xB0, 64, 127)
        wait_until(lambda: len(changes) == 2)
        time.sleep(0.3)
        foot.send(0xB0, 64, 0)
        time.sleep(0.3)
        foot.send(0xB0, 64, 127)
        wait_until(lambda: changes == [TOGGLE] * 3)
    finally:
        pedal.close()


def test_a_missing_pedal_is_told_with_the_ports_there_are(jack):
    jack.pedal("Piano")
    with pytest.raises(UserError, match=r'No MIDI input has "FS-6".*Piano'):
        PedalInput(Pedal("switch", "FS-6", 80), print).open()


def test_a_keyboard_passes_mido_messages(jack):
    piano, heard = jack.pedal("Piano"), []
    keyboard = KeyboardInput("Piano", heard.append)
    keyboard.open()
    try:
        piano.send(0x90, 60)
        piano.send(0x90, 60, 80)
        piano.send(0xB0, 64, 127)
        wait_until(lambda: len(heard) == 2)
    finally:
        keyboard.close()
    assert (heard[0].type, heard[0].note, heard[1].control) == ("note_on", 60, 64)
