import sys

import pytest

from bridge.ear import inputs
from bridge.ear.inputs import choose_input
from bridge.ear.pd import find_pd
from bridge.errors import UserError
from bridge.setlist.model import Input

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


@pytest.fixture
def three_inputs(tmp_path, monkeypatch):
    """ALSA devices of the test's own. Only the second opens, and it has two channels."""
    if sys.platform != "linux":
        pytest.skip("needs ALSA")
    (tmp_path / "alsa.conf").write_text(
        "pcm.second { type multi; slaves.s { pcm { type null }; channels 2 };"
        "bindings.0 { slave s; channel 0 }; bindings.1 { slave s; channel 1 } }"
    )
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "stagebridge-test-none")
    monkeypatch.setattr(inputs, "_SYSTEM", ("-alsa", "-alsaadd", "first", "-alsaadd", "second", "-alsaadd", "third"))


def test_the_named_input_is_the_one_that_is_opened(three_inputs):
    assert "-audioindev" in inputs.input_flags(find_pd(), Input(device="sec", channel=2))
    for dead in ("first", "third"):
        with pytest.raises(UserError, match=f'"{dead}" would not open'):
            inputs.input_flags(find_pd(), Input(device=dead))


def test_without_a_name_an_input_that_will_not_open_is_passed_over(three_inputs):
    assert inputs.input_flags(find_pd(), Input()) == inputs.input_flags(find_pd(), Input(device="second"))


def test_a_channel_that_the_input_lacks_is_refused(three_inputs):
    with pytest.raises(UserError, match=r'"second" has no channel 3, only 2'):
        inputs.input_flags(find_pd(), Input(device="second", channel=3))
