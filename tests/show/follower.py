"""A stand-in for the follower, and frames to feed it."""

import numpy as np

from bridge.ear.frame import HEADER, RATE, VALUES, Frames
from bridge.follow.belief import Belief, Entry, Match

LOUD_DB = 80


class Cued:
    """Enters the first song's next section on each loud frame."""

    def __init__(self, transpose=0):
        self.transpose, self.refused = transpose, None
        self.times, self.told, self._section, self._paused = [], [], None, False

    def hear(self, frame, time_s):
        self.times.append(time_s)
        entered = None
        if frame.level_db >= LOUD_DB and not self._paused:
            entered = (
                Entry(0, 0, "start") if self._section is None else Entry(0, self._section + 1, "turn", "on the beat")
            )
            self._section = entered.section
        if self._section is None:
            return Belief(time_s, "waiting", refused=self.refused)
        matches = (Match(0, self._section, 1.0, 2.0, np.float32(0.25), self.transpose),)
        heard = {"matches": matches, "bpm": 120.0, "transpose": self.transpose, "refused": self.refused}
        return Belief(time_s, "following", 0, self._section, entered=entered, **heard)

    def pause(self):
        self._paused = True
        self.told.append("pause")

    def resume(self):
        self._paused = False
        self.told.append("resume")

    def goto(self, song, section):
        self._section = section
        self.told.append((song, section))

    def reckon(self, song, section, course):
        pass


def frame(count, loud=False, rate=RATE):
    made = Frames(np.zeros(VALUES, np.float32))
    made.count[...], made.rate[...], made.level_db[...] = count, rate, LOUD_DB if loud else 0
    return made


def datagram(made):
    return HEADER + made.values.astype(">f4").tobytes()
