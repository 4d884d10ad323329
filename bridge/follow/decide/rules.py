"""The two ways into a section: in its turn, or by being found there. Each gives its reason, for or against."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.belief import CueReason, RefusalReason
from bridge.follow.database import SongDatabase
from bridge.follow.decide.first_notes import FirstNotes
from bridge.follow.decide.position import Position
from bridge.follow.features.activity import Activity
from bridge.follow.search.ranked_list import RankedList
from bridge.follow.settings import Settings
from bridge.follow.track.columns import EDGE, Version
from bridge.follow.track.estimate import Estimate

_WAITS_S = (0.02, 0.06, 0.17, 0.25, 0.35)  # an attack takes the first two to be heard; an audience notices the last two
_PATIENCE = (1, 0, 0, -1, 3)  # at those: a cue that is late anyway can wait to be sure
_OPENING_S = (0.0, 1.7, 4.0, 8.0)  # between the middle two, a song is most likely to be recognised
_BRIEF = round(0.6 / FRAME_S)  # too little of a section to jump to it by, or to cue it for


class Verdict(NamedTuple):
    version: Version
    section: int
    frame: float
    cue: CueReason | None = None
    refusal: RefusalReason | None = None


def turn(
    at: Position,
    estimate: Estimate,
    activity: Activity,
    first_notes: FirstNotes,
    ranked: RankedList,
    settings: Settings,
) -> Verdict | None:
    """At the end of a section: has the player begun one that the setlist allows next?"""
    song, allowed = at.song, at.song.may_follow(at.section)
    stays = {stay.section: stay for stay in estimate.stays if stay.version == at.version}
    behind = stays[at.section].tail if at.section in stays else 0.0
    after_twins = {twin + 1 for twin in song.twins(at.section)}
    begun = [stays[section] for section in sorted({*allowed, *after_twins}) if section in stays and stays[section].head]
    if allowed and song.hint(allowed[0]).open_ended and activity.playing:
        anything = estimate.lost + sum(stay.head for stay in begun if stay.section == allowed[0])
        if behind < 1 - settings.crossed and anything > 0.9 * (1 - behind):
            return Verdict(at.version, allowed[0], float(song.starts[allowed[0]]), "any notes will do")
    if not begun:
        return None
    stay = max(begun, key=lambda stay: stay.head)
    verdict = Verdict(at.version, stay.section, stay.head_frame)
    if stay.head < settings.crossed * (stay.head + behind):
        return verdict._replace(refusal="not begun")
    if not activity.playing and song.sounding[int(stay.head_frame)]:
        return verdict._replace(refusal="silent")

    others = 1 - stay.head - behind
    if not at.fits:
        return verdict._replace(refusal="may be other music")
    if stay.head < others * math.exp(settings.turn_nats + settings.close_turn_nats * at.closeness):
        return verdict._replace(refusal="may be other music" if estimate.lost > others / 2 else "may be another place")

    into = max(stay.head_frame - int(song.starts[stay.section]), 0.0)
    waited_s = into * FRAME_S / estimate.speed
    rivals = {at.section, at.section + 2, *allowed} - song.twins(stay.section)
    sections = [stay.section, *(rival for rival in rivals if rival < song.sections)]
    own, *theirs = first_notes.nats(song, at.version.transpose, sections, into, estimate.speed)
    patience = float(np.interp(max(waited_s, at.overdue_s), _WAITS_S, _PATIENCE))
    least = settings.close_first_notes_nats * at.closeness - settings.first_notes_nats + settings.attack_nats * patience
    if own - max([0.0, *theirs]) < least and song.sounding[int(stay.head_frame)]:
        return verdict._replace(refusal="may be another place" if max([0.0, *theirs]) else "may be other music")
    strict = song.threshold(stay.section, settings.threshold) < settings.threshold or song.hint(at.section).open_ended
    if strict and ranked.margin(*at.version, stay.head_frame) <= 0:
        return verdict._replace(refusal="not in the ranked list")
    return verdict._replace(cue="on the beat" if waited_s < 1.5 * FRAME_S else "heard in its turn")


def find(
    song: SongDatabase,
    at: Position | None,
    estimate: Estimate,
    activity: Activity,
    ranked: RankedList,
    settings: Settings,
) -> Verdict | None:
    """Anywhere else: is the player beyond doubt at the likeliest place, in `song`, and does the ranked list agree?"""
    stay = estimate.stays[0]
    here = at if at and at.version.song == stay.version.song else None
    again = here is not None and here.section == stay.section
    if here and again and not (here.near_end and stay.head > stay.chance / 2):
        return None
    chance, frame = (stay.head, stay.head_frame) if again else (stay.chance - stay.held, stay.frame)
    twins = song.twins(stay.section) - {stay.section} - ({here.section} if here and not here.near_end else set())
    chance += sum(
        twin.chance - twin.held for twin in estimate.stays if twin.version == stay.version and twin.section in twins
    )
    first, stop = song.starts[stay.section : stay.section + 2].tolist()
    brief = min(_BRIEF, (stop - first) / 3)
    begun_anew = here and (stay.section == here.section + 1 or (here.near_end and frame < first + 2 * EDGE))
    refusal: RefusalReason | None = None
    if here and here.fits and not (here.in_last_section and here.near_end and not here.confirmed):
        lost_nats, rival_nats, margin = settings.jump_nats, settings.rival_nats, settings.sure_margin * activity.singing
    else:
        into_song_s, into_section_s = (n * FRAME_S / max(estimate.speed, 0.8) for n in (frame, frame - first))
        heard_s = into_section_s if activity.began(into_section_s) else into_song_s
        lost_nats, rival_nats, margin = _for_a_song(heard_s, activity, settings)
    if not activity.playing:
        refusal = "silent"
    elif chance < estimate.lost * math.exp(lost_nats):
        refusal = "may be other music"
    elif chance < (1 - chance - estimate.lost) * math.exp(rival_nats):
        refusal = "may be another place"
    elif frame > stop - brief or (here and stay.section == here.section - 1 and frame > stop - EDGE):
        refusal = "almost over"
    elif here and here.confirmed and frame < first + brief:
        refusal = "not begun"
    elif here and not (again or begun_anew) and song.alike[stay.section, here.section]:
        refusal = "sounds like the section in hand"
    elif ranked.margin(*stay.version, frame) <= margin or (not here and ranked.prefers_another(*stay.version, frame)):
        refusal = "not in the ranked list"
    return Verdict(stay.version, stay.section, frame, None if refusal else "found", refusal)


def _for_a_song(heard_s: float, activity: Activity, settings: Settings) -> tuple[float, float, float]:
    """The odds that a song needs against being lost and against other places, and its margin in the ranked list.

    Many songs share their first chord, and one that is recognised only long after its start may be house music,
    most of all if the music did not begin when that song would have.
    """
    early, late, margin = (
        float(np.interp(heard_s, _OPENING_S, shape)) for shape in ((1, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 1))
    )
    late *= 0.5 if activity.began(heard_s) else 2
    early *= 1.5 + 3 * activity.singing
    lost_nats = settings.start_nats + settings.opening_nats * (early + late) + settings.singing_nats * activity.singing
    return lost_nats, settings.rival_nats + settings.opening_nats * early, settings.sure_margin * margin
