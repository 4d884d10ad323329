"""What a rehearsal's picture needs of the follower's beliefs, in memory that does not grow with the recording."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

from bridge.ear.frame import FRAME_S
from bridge.follow.belief import Belief

Place = tuple[int, int, str]  # song, section and status


@dataclass(slots=True)
class Column:
    """The beliefs of a stretch of time."""

    time_s: float  # of the last of them, like the status and the confidence
    status: str
    confidence: float
    lowest: float  # of the confidence
    highest: float
    places: dict[Place, tuple[float, float]]  # the least and the most progress in each, the latest place last

    def extend(self, later: Column) -> None:
        self.time_s, self.status, self.confidence = later.time_s, later.status, later.confidence
        self.lowest, self.highest = min(self.lowest, later.lowest), max(self.highest, later.highest)
        for place, (least, most) in later.places.items():
            before = self.places.pop(place, (least, most))
            self.places[place] = min(before[0], least), max(before[1], most)


class Timeline:
    """Columns of equal length. Whenever there are more than `limit`, that length is doubled."""

    def __init__(self, limit: int) -> None:
        self.columns: list[Column] = []
        self._limit = limit
        self._column_s = FRAME_S

    def add(self, belief: Belief) -> None:
        b, places = belief, {}
        if b.song is not None and b.section is not None and b.status in ("following", "unsure"):
            places[b.song, b.section, str(b.status)] = b.progress, b.progress
        column = Column(b.time_s, b.status, b.confidence, b.confidence, b.confidence, places)
        if self.columns and self._number(self.columns[-1]) == self._number(column):
            self.columns[-1].extend(column)
        else:
            self.columns.append(column)
        while len(self.columns) > self._limit:
            self._coarsen()

    def _number(self, column: Column) -> int:
        return int((column.time_s + FRAME_S / 2) / self._column_s)  # half a frame keeps frames off the edges

    def _coarsen(self) -> None:
        self._column_s *= 2
        columns, self.columns = self.columns, []
        for _, (first, *rest) in groupby(columns, self._number):
            for column in rest:
                first.extend(column)
            self.columns.append(first)
