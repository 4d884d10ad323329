from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.follow.belief import Upcoming
from bridge.setlist.model import Section
from bridge.show.events import Cue, Send
from tests.show.scripted import Night, cc, page, preset, shot, song, word

SLOW_GEAR = song(
    [preset(1)],
    [preset(2, lead_s=0.5), page(2, lead_s=1), shot("/go", lead_s=0.5), shot("/flash")],
    [preset(3)],
)


def started(tune=SLOW_GEAR, **options):
    night = Night(tune, **options)
    night.enter(0, "start")
    return night


def predicted():
    night = started()
    assert night.predict(0.2) == ["next", "preset 2", "/go"]
    return night


def test_each_lead_fires_at_its_own_time_and_not_again_on_entry():
    night = started()
    assert night.predict(1.1) == []
    assert night.predict(1.0) == ["next"]
    assert night.predict(0.4) == ["preset 2", "/go"]
    assert night.predict(-0.1) == []
    assert len(night.of(Cue)) == 1
    assert night.enter(1) == ["/flash"]


def test_lead_that_was_never_predicted_fires_on_entry():
    assert started().enter(1) == ["preset 2", "next", "/go", "/flash"]


def test_input_latency_adds_to_a_lead_but_makes_none():
    night = started(latency_s=0.2)
    assert night.predict(1.15) == ["next"]
    assert "/flash" not in night.predict(0.0)


def test_early_state_is_put_right_when_the_section_is_repeated():
    assert sorted(predicted().enter(0, "repeat")) == ["preset 1", "previous"]


def test_early_state_is_put_right_when_the_player_is_lost():
    assert sorted(predicted().play(1, "lost")) == ["preset 1", "previous"]


def test_early_state_is_put_right_when_the_prediction_retreats_but_not_when_it_wobbles():
    night = predicted()
    assert night.predict(1.5) + night.predict(0.2) == []
    assert sorted(night.predict(8)) == ["preset 1", "previous"]


def test_stage_holds_while_the_follower_is_unsure():
    night = predicted()
    assert night.play(3, "unsure") == []
    assert night.enter(1) == ["/flash"]


def test_skipping_the_predicted_section_does_not_turn_the_page_back_and_forth():
    assert predicted().enter(2, "jump") == ["preset 3"]


def test_early_one_shot_counts_once_for_the_real_entry():
    night = predicted()
    night.enter(0, "repeat")
    assert night.predict(0.2) == ["next", "preset 2"]
    assert night.enter(1) == ["/flash"]
    assert "/go" in night.enter(1, "repeat")


def test_early_one_shot_fires_again_when_the_song_is_played_again():
    night = predicted()
    night.end()
    night.enter(0, "start")
    assert "/go" in night.predict(0.2)


def test_pause_stops_leads_and_what_went_early_is_put_right_after_it():
    night = started()
    night.predict(0.9)
    assert night.pause() + night.predict(0.1) + night.resume() + night.play(1, "lost") == []
    assert night.predict(1.5) == ["previous"]


def test_resume_just_before_the_section_leaves_early_state_alone():
    night = predicted()
    assert night.pause() + night.resume() + night.predict(0.1) == []
    assert night.enter(1) == ["/flash"]


def test_section_entered_only_by_hand_is_never_anticipated():
    night = started(song([], Section("encore", (preset(2, lead_s=1),), by_hand=True)))
    assert night.predict(0.0) == []


def test_delay_longer_than_the_lead_fires_after_the_entry():
    night = started(song([], [page(2, delay_s=3, lead_s=1)]))
    assert night.predict(0.0) + night.enter(1) + night.play(1.9) == []
    assert night.play(0.2) == ["next"]


def test_actions_of_slow_gear_keep_their_distance_when_the_lead_is_missed():
    night = started(song([], [preset(2, lead_s=0.3), cc(1, lead_s=0.3, delay_s=0.4)]))
    assert night.enter(1, "jump") + night.play(0.35) == ["preset 2"]
    assert night.play(0.1) == ["cc69=1"]


def test_short_section_sends_its_own_state_before_the_next_ones_lead():
    night = started(song([], [cc(1)], [cc(2, lead_s=2)]))
    assert night.enter(1, upcoming=Upcoming(2, 1.0)) == ["cc69=1", "cc69=2"]


MOVES = st.tuples(st.sampled_from(["enter", "goto", "predict", "lost", "pause", "resume", "play"]), st.integers(0, 3))


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.lists(MOVES, max_size=25))
def test_after_any_night_the_gear_has_the_state_of_the_section_being_played(moves):
    sections = [[page(n + 1, lead_s=1), preset(n, lead_s=0.3), cc(n, device="mixer", delay_s=0.2)] for n in range(4)]
    night, at = started(song(*sections)), 0
    for move, number in moves:
        paused, sent = night.show.paused, []
        if move == "goto":
            night.goto(at := number)
            night.play(0.3, "unsure")
        elif move == "enter" and not paused:
            how = "turn" if number == at + 1 else "repeat" if number == at else "jump"
            night.enter(at := number, how)
        elif move == "predict" and at < 3:
            sent = night.predict([0.1, 0.8, 1.5, 9][number])
        elif move in ("lost", "play"):
            sent = night.play(0.1 * number, "lost" if move == "lost" else "following")
        elif move in ("pause", "resume"):
            sent = getattr(night, move)()
        assert not (paused and sent)
    night.resume()
    night.play(0.5, upcoming=Upcoming(at + 1, 9) if at < 3 else None)
    words = [word(event.message) for event in night.of(Send)]
    assert words.count("next") - words.count("previous") == at
    assert [w for w in words if w.startswith("preset")][-1] == f"preset {at}"
    assert [w for w in words if w.startswith("cc")][-1] == f"cc69={at}"
