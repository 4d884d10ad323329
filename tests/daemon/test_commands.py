from bridge.daemon.commands import Commands
from bridge.daemon.keys import KeyMap
from bridge.daemon.presses import key_names
from bridge.daemon.silence import Silence
from bridge.daemon.throttle import Allowance
from bridge.setlist.model import Pedal
from bridge.show.engine import Engine
from tests.show.follower import Cued, frame
from tests.show.scripted import setlist, song


def started():
    engine = Engine(setlist(song([], [], [], [])), Cued())
    engine.start()
    return engine, Commands(engine)


def test_double_press_moves_once_whatever_sends_the_second():
    engine, commands = started()
    commands.press("next", "pedal", 10.0)
    assert [event.event for event in commands.press("next", "osc", 10.3)] == ["warning"]
    assert engine.place == (0, 0)
    commands.press("next", "pedal", 10.6)
    commands.press("previous", "pedal", 10.7)
    assert engine.place == (0, 0)


def test_next_just_after_the_followers_own_cue_does_not_skip_a_section():
    engine, commands = started()
    commands.notice(engine.hear(frame(1, loud=True), 0.1), 10.0)
    commands.press("next", "pedal", 10.2)
    assert engine.place == (0, 0)


def test_bouncing_panic_acts_once_but_always_after_a_resume():
    _, commands = started()
    presses = [("panic", 1.0), ("panic", 1.1), ("toggle", 1.2), ("panic", 1.3), ("panic", 2.0)]
    events = [event.event for what, time_s in presses for event in commands.press(what, "key", time_s)]
    assert events == ["panic", "pause", "resume", "panic", "pause", "panic"]


def test_only_a_lone_escape_is_the_panic_key():
    assert key_names("\x1b") == ["escape"]
    assert "escape" not in key_names("\x1b[A\x1bOB\x1bn\x1b[?1;2c\x1b[15~")


def test_key_pedal_overrides_a_keys_usual_job():
    keys = KeyMap([Pedal("key", key="n"), Pedal("key", key="right", does="next")])
    assert [keys.job(key) for key in ("n", "right", "escape")] == ["toggle", "next", "panic"]
    assert "left" not in keys


def test_allowance_takes_a_burst_and_then_its_rate():
    allowance = Allowance(50)
    assert sum(allowance.take(0.0) for _ in range(1000)) == 100
    assert sum(allowance.take(n / 1000) for n in range(1, 2002)) == 100


def test_silence_is_told_once_soon_in_a_song_and_between_songs_only_without_hiss():
    def told_at(level_db, mid_song):
        silence = Silence()
        return [n / 10 for n in range(300) if silence.hear(level_db, n / 10, mid_song)]

    assert [told_at(20, True), told_at(0, False), told_at(20, False), told_at(40, True)] == [[2.0], [10.0], [], []]
