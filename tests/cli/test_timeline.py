from bridge.cli.timeline import Timeline
from bridge.ear.frame import FRAME_S
from bridge.follow.belief import Belief


def test_a_long_night_keeps_few_columns_and_still_shows_one_frame_of_doubt():
    timeline = Timeline(100)
    for count in range(1, 5001):
        status, confidence = ("unsure", 0.2) if count == 1234 else ("following", 0.9)
        timeline.add(Belief(count * FRAME_S, status, 0, 1, progress=count / 5000, confidence=confidence))
    assert 50 <= len(timeline.columns) <= 100
    assert timeline.columns[-1].time_s == 5000 * FRAME_S
    (doubt,) = [column for column in timeline.columns if (0, 1, "unsure") in column.places]
    assert (doubt.lowest, doubt.highest) == (0.2, 0.9)
    spans = [column.places[0, 1, "following"] for column in timeline.columns]
    assert sum(round((most - least) * 5000) + 1 for least, most in spans) == 5000
