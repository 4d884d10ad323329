import io
from dataclasses import replace

from rich.console import Console

from bridge.cli.lines import plain_line
from bridge.cli.screen import Dashboard
from bridge.cli.text import clock
from bridge.show import events as e

PLAYING = [
    e.InputChanged(0, "pd"),
    e.StatusChanged(1, "following"),
    e.Position(2, "Harbour", "verse 1", 0.5, 0.97, "chorus 1", 4.2, -23.0),
    e.Matches(2, (e.Ranked(1, "Harbour", "verse 2", 30, 34, 0.12),)),
]


def drawn(*events, width=80):
    dashboard, console = Dashboard(), Console(file=io.StringIO(), width=width)
    for event in events:
        dashboard.update(event)
    console.print(dashboard.render(width))
    return console.file.getvalue()


def test_view_tells_the_place_the_next_cue_the_level_and_the_ranked_list():
    view = drawn(*PLAYING)
    for words in ("FOLLOWING", "verse 1", "chorus 1  in 4.2 s", "-23 dB", "0.12  Harbour: verse 2"):
        assert words in view


def test_pause_takes_over_the_banner_until_the_resume():
    paused = [*PLAYING, e.Paused(3, "pedal"), e.StatusChanged(3, "lost")]
    assert "P A U S E D" in drawn(*paused)
    assert "LOST" in drawn(*paused, e.Resumed(4, "key"))


def test_dead_device_stays_in_view_until_it_is_back():
    down = [e.DeviceHealth(1, "amp", False, "unplugged"), e.StatusChanged(500, "lost")]
    assert "amp: unplugged" in drawn(*down)
    assert "amp" not in drawn(*down, e.DeviceHealth(600, "amp", True, "back"))


def test_long_names_do_not_make_a_narrow_view_taller():
    long = e.Position(2, "Harbour " * 20, "verse " * 20, 0.5, 1.0, "chorus " * 20, 1.0, -3.0)
    assert len(drawn(*PLAYING, long, width=40).splitlines()) == len(drawn(*PLAYING).splitlines())


def test_names_are_text_and_never_markup_or_escape_codes():
    cue = e.Cue(1, "[red]Har\x1b[2Jbour", "ver\x9b\u202ese\n", "goto")
    for text in (drawn(cue), plain_line(cue)):
        assert "[red]Har?[2Jbour" in text
        assert "ver??se?" in text


def test_times_round_into_the_next_minute():
    assert [clock(59.97), clock(83.5, 2), clock(5.2, 0)] == ["1:00.0", "1:23.50", "0:05"]


def test_key_is_named_only_when_it_is_not_the_setlists():
    as_written = e.Cue(3, "Harbour", "chorus 1", "jump", "found", 2, 0)
    assert "semitone" not in drawn(*PLAYING, as_written) + plain_line(as_written)
    higher = replace(as_written, transpose=4, found_transpose=2)
    assert plain_line(higher).endswith("Harbour: chorus 1, 2 semitones up (jumped here)")
    assert "Harbour   2 semitones up" in drawn(*PLAYING, higher)
    assert "semitone" not in drawn(*PLAYING, higher, e.Standby(4, "Lantern"))
    lower = e.Matches(3, (e.Ranked(1, "Harbour", "verse 2", 30, 34, 0.12, -1, -1),))
    assert "Harbour: verse 2, 1 semitone down" in drawn(*PLAYING, lower)


def test_view_says_why_a_cue_has_not_come_and_keeps_its_height():
    held = replace(PLAYING[2], refused=e.Refused("Lantern", "intro", "silent", "no playing is heard"))
    assert "not cued  intro of Lantern: no playing is heard" in drawn(*PLAYING, held)
    assert len(drawn(*PLAYING, held).splitlines()) == len(drawn(*PLAYING).splitlines())
    assert "Lantern" not in drawn(*PLAYING, held, e.InputChanged(3, "none"))
