import pytest

from bridge.ear.inputs import choose_input
from bridge.errors import UserError

LINUX = ["HDA Intel PCH (plug-in)", "Scarlett 2i2 USB (plug-in)", "Scarlett 2i2 USB 2 (plug-in)", "default"]


def test_part_of_a_name_is_enough_in_any_case():
    assert choose_input("intel", LINUX) == "HDA Intel PCH (plug-in)"


def test_a_whole_name_beats_a_longer_one_that_holds_it():
    assert choose_input("Scarlett 2i2 USB", LINUX) == "Scarlett 2i2 USB (plug-in)"


def test_an_ambiguous_name_is_refused_with_the_choices():
    with pytest.raises(UserError, match=r'Several .*: "Scarlett 2i2 USB", "Scarlett 2i2 USB 2"\.'):
        choose_input("scarlett", LINUX)


def test_one_device_under_two_drivers_is_not_ambiguous():
    names = ["MMSystem: Line (Helix)", "WASAPI: Line (Helix)"]
    assert choose_input("helix", names) == names[0]
    assert choose_input("WASAPI", names) == names[1]
