import pytest

from bridge.ear.frame import FRAME_S, Frames
from tests.support.following import follow, frames_of
from tests.support.music import MELODY, RIFF, gig


@pytest.mark.parametrize("late_s", [-0.4, 0.5, 2.0])
def test_a_go_to_around_the_start_of_a_section_is_not_shared_with_its_twin(late_s):
    """As after a restart, when the follower has heard nothing before."""
    night = gig(MELODY)
    chorus = night.sections[2]
    frames = Frames(frames_of(night.audio()).values[int((chorus.start_s + late_s) / FRAME_S) :])
    followed = follow([MELODY, RIFF], frames, commands=[(0.0, "goto", 0, 2)])
    assert followed.at(3.5).status == "following"
    assert followed.sections == ["verse 2", "chorus 2", "outro"]
