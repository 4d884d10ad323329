"""Where a player who is not being followed has got to, if they have played on."""

from __future__ import annotations

from bridge.follow.belief import Belief, Course

LONGEST_COUNT_S = 90.0  # after this, a change of tempo has made the count worthless


class Reckoning:
    def __init__(self) -> None:
        self.course: Course | None = None
        self._waited_s = 0.0  # since the last frame

    def wait(self, elapsed_s: float) -> None:
        self._waited_s += elapsed_s
        self._count(elapsed_s)

    def hear(self, gap_s: float) -> None:
        """`gap_s` is the time since the last frame."""
        self._count(gap_s - self._waited_s if gap_s else 0.0)
        self._waited_s = 0.0

    def sight(self, belief: Belief) -> None:
        if belief.status == "following" and belief.position_s is not None:
            self.course = Course(float(belief.position_s), float(belief.speed))

    def _count(self, seconds: float) -> None:
        course = self.course and self.course.after(seconds)
        self.course = course if course and course.counted_s < LONGEST_COUNT_S else None
