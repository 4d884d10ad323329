"""Where a player who could not be heard has probably got to. By sound alone, a second chorus is the first again."""

from __future__ import annotations

from bridge.follow.belief import Belief
from bridge.setlist.model import Song
from bridge.show.snapshot import Course

FINDING_S = 1.5  # about how long the follower needs, in which the player goes on


def course_of(belief: Belief) -> Course | None:
    following = belief.status == "following" and belief.position_s is not None
    return Course(float(belief.position_s or 0.0), float(belief.speed)) if following else None


def likely_section(song: Song, section: int, course: Course | None) -> int:
    """Time is counted only through sections whose length and turn are fixed."""
    if course is None or not song.takes:
        return section
    at_s, labels = course.after(FINDING_S).take_s, song.takes[0].labels
    while section + 1 < len(labels) and labels[section + 1].start_s <= at_s:
        here, following = song.sections[section : section + 2]
        if here.repeats or here.open_ended or following.optional or following.open_ended or following.by_hand:
            break
        section += 1
    return section
