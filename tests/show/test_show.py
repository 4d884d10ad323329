from bridge.show.events import Cue, PageTurned, Paused, Resumed, SongEnded, Standby, Tempo
from tests.show.scripted import Night, cc, page, preset, shot, song

HARBOUR = song(
    [cc(1, device="mixer"), shot("/a")],
    [preset(2), shot("/b")],
    [cc(1, device="mixer"), shot("/c")],
    [preset(2), cc(4, device="mixer"), shot("/d")],
    standby=[preset(1), shot("/harbour")],
)
TRAIN = song([shot("/t1")], [shot("/t2")], standby=[preset(9), shot("/train")], name="Train")


def started(*songs, **settings):
    night = Night(*songs, **settings)
    night.enter(0, "start")
    return night


def test_first_songs_standby_fires_at_start_up():
    assert Night(HARBOUR, TRAIN).at_start == ["preset 1", "/harbour"]


def test_sections_in_their_turn_send_all_their_own_actions():
    night = Night(HARBOUR)
    assert night.enter(0, "start") == ["cc69=1", "/a"]
    assert night.enter(1) == ["preset 2", "/b"]
    assert night.enter(2) == ["cc69=1", "/c"]
    assert [(cue.section, cue.how) for cue in night.of(Cue)] == [("a", "start"), ("b", "turn"), ("c", "turn")]
    assert night.of(Cue)[-1].time == night.time_s


def test_repeat_sends_state_and_one_shots_again():
    assert started(HARBOUR).enter(0, "repeat") == ["cc69=1", "/a"]


def test_jump_sends_the_difference_and_no_one_shot_passed_over():
    assert started(HARBOUR).enter(2, "jump") == ["preset 2", "/c"]


def test_jump_back_restores_the_standby_state_but_not_its_one_shots():
    night = started(HARBOUR)
    night.enter(3, "jump")
    assert night.enter(0, "jump") == ["preset 1", "cc69=1", "/a"]


def test_control_written_after_a_preset_is_sent_again_with_it():
    night = started(song([preset(1), cc(2, delay_s=0.4)], [], [preset(2)]))
    night.play(1)
    night.enter(2, "jump")
    assert night.enter(1, "jump") == ["preset 1"]
    assert night.play(0.5) == ["cc69=2"]


def test_next_songs_standby_follows_the_end_and_is_not_sent_twice():
    night = started(HARBOUR, TRAIN)
    assert night.end() == ["preset 9", "/train"]
    assert night.enter(0, "start", song=1) == ["/t1"]
    assert night.end() == []
    assert [event.song for event in night.of(Standby)] == [event.song for event in night.of(SongEnded)]


def test_song_out_of_order_gets_its_standby_underneath():
    assert Night(HARBOUR, TRAIN).enter(0, "start", song=1) == ["preset 9", "/train", "/t1"]


def test_song_found_in_its_middle_gets_only_the_standby_state():
    assert Night(HARBOUR, TRAIN).enter(1, "jump", song=1) == ["preset 9", "/t2"]


def test_standby_state_that_the_first_section_replaces_is_not_flashed():
    other = song([preset(6)], standby=[preset(5)], name="Other")
    assert Night(HARBOUR, other).enter(0, "start", song=1) == ["preset 6"]


def test_selecting_a_song_fires_its_standby_and_no_cue():
    night = Night(HARBOUR, TRAIN)
    assert night.goto(None, song=1) == ["preset 9", "/train"]
    assert night.of(Cue) == []
    assert night.enter(0, "start", song=1) == ["/t1"]


def test_delayed_action_waits_and_outlives_its_section():
    night = started(song([shot("/late", delay_s=1)], []))
    assert night.play(0.5) + night.enter(1) + night.play(0.4) == []
    assert night.play(0.2) == ["/late"]


def test_delayed_state_never_undoes_a_later_cue():
    night = started(song([cc(1, delay_s=1)], [cc(2)]))
    assert night.enter(1) + night.play(2) == ["cc69=2"]


def test_delayed_state_is_not_hurried_or_doubled_by_the_next_section():
    night = started(song([cc(1, delay_s=1)], []))
    assert night.enter(1) == []
    assert night.play(2) == ["cc69=1"]


def test_one_section_may_change_the_same_state_twice():
    night = Night(song([cc(1), cc(2, delay_s=1)]))
    assert night.enter(0, "start") + night.play(1.1) == ["cc69=1", "cc69=2"]


def test_delays_run_while_nothing_is_heard_and_the_gap_counts_once():
    night = started(song([shot("/1", delay_s=1), shot("/3", delay_s=3)]))
    assert night.wait(2) == ["/1"]
    night.time_s += 2
    assert night.hear() == []
    assert night.play(1.1) == ["/3"]


def test_input_latency_is_taken_off_a_delay():
    night = started(song([shot("/late", delay_s=1)]), latency_s=0.3)
    assert night.play(0.65) == []
    assert night.play(0.1) == ["/late"]


def test_pages_turn_from_the_remembered_page():
    night = Night(song([page(1)], [page(3)], [page(3)]), song([], standby=[page(4)], name="Two"))
    assert night.enter(0, "start") == []
    assert night.enter(1) == ["next", "next"]
    assert night.enter(2) + night.enter(2, "repeat") == []
    assert night.goto(0) == ["previous", "previous"]
    assert night.end() == ["next"] * 3


def test_page_is_announced_without_a_turner():
    night = Night(song([page(2)]), pages=None)
    assert night.enter(0, "start") == []
    assert [event.page for event in night.of(PageTurned)] == [2]


def test_nothing_fires_while_paused_even_if_the_follower_enters():
    night = started(HARBOUR)
    night.pause()
    assert night.enter(1) == []
    assert len(night.of(Cue)) == 1


def test_pause_cancels_a_pending_one_shot_for_good():
    night = started(song([shot("/late", delay_s=1)]))
    assert night.pause() + night.resume() + night.play(3) == []


def test_state_cancelled_by_a_pause_comes_when_the_player_is_found_and_has_played_on():
    night = started(song([shot("/a"), preset(1), cc(5, delay_s=2)]))
    night.play(1)
    assert night.pause() + night.play(5, "lost") + night.resume() + night.play(5, "lost") + night.play(0.9) == []
    assert night.play(0.2) == ["cc69=5"]
    assert len(night.of(Cue)) == 1


def test_finding_the_same_section_after_a_resume_is_no_cue():
    night = started(HARBOUR)
    assert night.pause() + night.resume() + night.enter(0, "jump") == []
    assert len(night.of(Cue)) == 1


def test_resume_into_another_section_sends_the_difference_and_its_one_shots():
    night = started(HARBOUR)
    night.enter(1)
    assert night.pause() + night.resume() + night.enter(2) == ["/c"]


def test_saying_pause_twice_is_one_change():
    night = started(HARBOUR)
    for step in (night.resume, night.pause, night.pause, night.resume, night.resume):
        step()
    assert (len(night.of(Paused)), len(night.of(Resumed))) == (1, 1)


def test_goto_works_while_paused_with_its_delays():
    night = started(song([], [preset(2), shot("/late", delay_s=1)]))
    night.pause()
    assert night.goto(1) + night.play(1.1) == ["preset 2", "/late"]
    assert night.show.paused
    assert night.of(Cue)[-1].how == "goto"
    assert night.resume() + night.play(2) == []


def test_goto_cancels_what_the_overruled_section_had_pending():
    night = started(song([shot("/late", delay_s=1)], []))
    assert night.goto(1) + night.play(2) == []


def test_standby_of_a_song_that_ends_in_a_pause_waits_for_the_resume():
    night = started(HARBOUR, TRAIN)
    assert night.pause() + night.end() == []
    assert night.resume() == ["preset 9", "/train"]


def test_tempo_goes_out_on_real_changes_and_holds_through_doubt_but_not_a_pause():
    night = started(HARBOUR)
    night.play(1, bpm=120.0)
    night.play(1, bpm=120.4)
    night.play(1, "unsure")
    night.play(1, bpm=126.0)
    night.pause()
    night.play(1, bpm=90.0)
    night.resume()
    night.play(1, bpm=126.0)
    night.end()
    assert [event.bpm for event in night.of(Tempo)] == [120, 126, None, 126, None]
