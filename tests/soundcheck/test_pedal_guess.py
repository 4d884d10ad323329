import pytest

from bridge.setlist.load import load_setlist
from bridge.soundcheck.pedal_guess import Heard, guess_pedal, pedal_line
from tests.cli.command import variant

PORT = "FS-6:FS-6 MIDI 1 20:0"
RISE = [5, 30, 60, 90, 127]


def cc(number, *values):
    return [(0xB3, number, value) for value in values]


def presses(*each):
    """A second apart; a press's messages come 0.1 s apart."""
    return [Heard(PORT, bytes(data), n + step / 10) for n, press in enumerate(each) for step, data in enumerate(press)]


@pytest.mark.parametrize(
    ("heard", "keys"),
    [
        (presses(*[cc(80, 127, 0)] * 3), "cc: 80, kind: momentary"),
        (presses(*[cc(80, 0, 127)] * 3), "cc: 80, kind: momentary, invert: true"),
        (presses(*[cc(80, 127)] * 3), "cc: 80, kind: momentary"),
        (presses(cc(80, 127), cc(80, 0), cc(80, 127)), "cc: 80, kind: latching"),
        (presses(cc(80, 0), cc(80, 127), cc(80, 0)), "cc: 80, kind: latching, invert: true"),
        (presses(*[cc(64, 127, 0)] * 3), "cc: 64, kind: sustain"),
        (presses(*[cc(64, 0, 127)] * 3), "cc: 64, kind: sustain, invert: true"),
        (presses(*[cc(67, *RISE, 70, 20, 0)] * 3), "cc: 67, kind: sustain"),
        (presses(*[[(0x90, 36, 90), (0x80, 36, 0)]] * 3), "note: 36"),
        (presses(*[[(0x90, 36, 90), (0x90, 36, 0)]] * 3), "note: 36"),
        (presses(*[[*cc(0, 127), *cc(32, 0), (0xC0, 5)]] * 3), "program: 5"),
        (presses([(0xC0, 5)], [(0xC0, 6)], [(0xC0, 7)]), "program: any"),
        (presses(*[cc(11, 40, 41) + cc(80, 127, 0)] * 3), "cc: 80, kind: momentary"),
    ],
)
def test_each_kind_of_pedal_gets_a_line_that_the_loader_reads_the_same_way(heard, keys, pebble, tmp_path):
    pedal = guess_pedal(heard)
    line = pedal_line(pedal, ["Midi Through:Midi Through Port-0 14:0", PORT])
    assert line == f"pedal: {{midi: FS-6, {keys}}}"
    setlist = variant(pebble, tmp_path)
    setlist.write_text(f"{setlist.read_text()}{line}\n")
    (loaded,) = load_setlist(setlist).pedals
    assert (loaded.kind, loaded.number, loaded.invert) == (pedal.kind, pedal.number, pedal.invert)


def test_contact_bounce_is_not_counted():
    bounces = [(0.0, 127), (0.002, 0), (0.004, 127), (0.3, 0)]
    heard = [Heard(PORT, bytes((0xB0, 80, value)), n + time_s) for n in range(3) for time_s, value in bounces]
    assert guess_pedal(heard).kind == "momentary"


@pytest.mark.parametrize(
    "heard",
    [
        presses(*[cc(80, 127, 0)] * 2),
        presses(*[cc(80, 127, 0)] * 4),
        presses(cc(80, 127), cc(80, 0)),
        presses(cc(64, *RISE, 70, 20, 0)),
        presses([(0x90, 60, 90)], [(0x90, 62, 90)], [(0x90, 64, 90)]),
    ],
)
def test_anything_but_three_presses_is_no_guess(heard):
    assert guess_pedal(heard) is None


def test_two_ports_of_one_device_are_told_apart_without_the_plugging_order():
    line = pedal_line(guess_pedal(presses(*[[(0xC0, 5)]] * 3)), [PORT, "FS-6:FS-6 MIDI 2 20:1"])
    assert line == 'pedal: {midi: "FS-6:FS-6 MIDI 1", program: 5}'
