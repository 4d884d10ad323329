"""A song's takes, labelled or not, made into its database."""

from __future__ import annotations

from collections.abc import Iterator

from bridge.ear.frame import FRAME_S, Frames
from bridge.errors import Problem, UserError
from bridge.follow.database import SongDatabase
from bridge.setlist.carry import CarriedLabels, Carrier, Report
from bridge.setlist.listening import analyse_part, analyse_take
from bridge.setlist.model import Label, Song, Take
from bridge.songs.learn import Recording, Studied, combine, study

_LEAD_IN = round(5.0 / FRAME_S)  # frames heard before a part of a take, in which its level and tuning are found
_LEAD_OUT = round(1.0 / FRAME_S)
_JOIN_S = 0.25  # sections that are closer follow each other at once


def teach(song: Song, carrier: Carrier, report: Report) -> SongDatabase:
    """Raises UserError with the problems of all takes."""
    studied: list[Studied] = []
    problems: list[Problem] = []
    can_carry = True
    for number, take in enumerate(song.takes):

        def part(start: float, size: float, number: int = number) -> Report:
            return lambda share: report((number + start + size * share) / (len(song.takes) + 1))

        try:
            if take.labels:
                recording = _recording(song, analyse_take(take, part(0.0, 1.0)), list(take.labels), 0)
                studied += [study(recording, song.transpose)] if any(recording.spans) else []
            elif can_carry:
                studied += _study_carried(song, take, carrier.carry(song, take, part(0.0, 0.6)), part(0.6, 0.4))
            else:
                carrier.hear(take, part(0.0, 1.0))  # for its own faults
        except UserError as error:
            problems += error.problems
            can_carry &= not take.labels
    if problems:
        raise UserError(*problems)
    return combine(studied)


def _study_carried(song: Song, take: Take, carried: CarriedLabels, report: Report) -> Iterator[Studied]:
    """Each unbroken run of sections is a take of its own, so that no solo or repeat between two is learned."""
    runs: list[list[Label]] = []
    for label in carried.labels:
        if label.section not in carried.broken:
            if not runs or label.start_s > (runs[-1][-1].end_s or 0.0) + _JOIN_S:
                runs.append([])
            runs[-1].append(label)
    if not runs:
        return
    spans = [(int(run[0].start_s / FRAME_S), int((run[-1].end_s or 0.0) / FRAME_S) + _LEAD_OUT) for run in runs]
    first = max(spans[0][0] - _LEAD_IN, 0)
    frames = analyse_part(take, first, spans[-1][1], report)
    for run, (start, stop) in zip(runs, spans, strict=True):
        start = max(start - _LEAD_IN, 0)
        recording = _recording(song, Frames(frames.values[start - first : stop - first]), run, start)
        yield study(recording, song.transpose - carried.key)


def _recording(song: Song, frames: Frames, labels: list[Label], first: int) -> Recording:
    """`frames` start at the take's frame `first`."""
    from_s = first * FRAME_S
    spans = {label.section: (label.start_s - from_s, label.end_s and label.end_s - from_s) for label in labels}
    return Recording(frames, [spans.get(section.name) for section in song.sections])
