"""Plays one gig at the follower, and holds its cues against the truth."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from benchmarks.gigs.cache import Gig
from bridge.follow.follower import Follower

SLACK_S = 1.0  # a cue this far before a section, or after its end, still belongs to it
LATE_S = {"planned": 0.3, "surprise": 2.0}


class Cue(NamedTuple):
    time_s: float
    song: str
    section: str
    reason: str


@dataclass
class Score:
    gig: Gig
    errors: list = field(default_factory=list)  # fired less due, for each cue that follows the one before
    delays: list = field(default_factory=list)  # the same for each that starts a song, or follows a jump or a gap
    wrong: int = 0
    faults: list = field(default_factory=list)  # a line for each late or wrong cue

    @property
    def loss(self):
        """What fitting lowers. A wrong cue is worse than a late one."""
        late = sum(0.5 * _beyond(error, 0.1) + _beyond(error, 0.3) + 2 * min(abs(error), 0.1) for error in self.errors)
        strange = self.gig.scene in ("stranger", "house")
        return (
            late
            + sum(_beyond(delay, 2.0) + 0.5 * _beyond(delay, 6.0) for delay in self.delays)
            + self.wrong * (2.5 + 4 * strange)
        )


def _beyond(error, limit):
    """From 0 to 1, and a half at the limit: a smooth count, so that a small gain is seen."""
    return 1.0 if math.isinf(error) else 1 - 1 / (1 + (error / limit) ** 4)


def follow(gig, settings):
    """The cues, and each frame's time and the reason why it gave none."""
    (songs, databases), (features, frame_s), pauses = gig.songs(), gig.features(), gig.truth()["pauses"]
    follower, cues, reasons, paused = Follower(databases, settings), [], [], False
    for frame in range(len(features.level)):
        time_s = (frame + 1) * frame_s
        if pauses and paused != any(start <= time_s < end for start, end in pauses):
            paused = not paused
            follower.pause() if paused else follower.resume()
        belief = follower.follow(features, frame, time_s, frame_s)
        if entry := belief.entered:
            song, key = songs[entry.song], f" {belief.transpose:+}" * bool(belief.transpose)
            cues.append(Cue(time_s, song.name, song.sections[entry.section].name, f"{entry.how}, {entry.reason}{key}"))
        reasons.append((time_s, belief.refused.reason if belief.refused else belief.status))
    return cues, reasons


def judge(gig, entries, cues, reasons=()):
    """Each stay in a section claims one cue. Every cue left over is a wrong one."""
    score, left = Score(gig), list(cues)
    for entry, after in zip(entries, [*entries[1:], None], strict=False):
        fits = [cue for cue in left if _fits(cue, entry) and not (after and _is_for(cue, after))]
        error = fits[0].time_s - entry["start"] if fits else math.inf
        if fits:
            left.remove(fits[0])
        showing = [(cue.song, cue.section) for cue in cues if cue.time_s < entry["start"]][-1:]
        if entry["kind"] == "planned":
            score.errors.append(error)
        elif entry["kind"] == "surprise":
            error = 0.0 if showing == [(entry["song"], entry["section"])] and not fits else max(error, 0.0)
            score.delays.append(error)
        if abs(error) > LATE_S.get(entry["kind"], math.inf):
            until = min(entry["start"] + error, entry["end"])
            held = Counter(reason for time_s, reason in reasons if entry["start"] < time_s < until).most_common(2)
            why = "; ".join(reason for reason, _ in held) or (fits[0].reason if fits else "")
            score.faults.append((entry["start"], f"{entry['section']} {error:+.2f} s: {why}"))
    score.wrong = len(left)
    score.faults += [(cue.time_s, f"WRONG {cue.song}/{cue.section}: {cue.reason}") for cue in left]
    return score


def _fits(cue, entry):
    return cue.song == entry["song"] and _is_for(cue, entry) and cue.time_s <= entry["end"] + SLACK_S


def _is_for(cue, entry):
    return cue.section in entry["accepts"] and cue.time_s >= entry["start"] - SLACK_S


def play(gig, settings):
    return judge(gig, gig.truth()["entries"], *follow(gig, settings))
