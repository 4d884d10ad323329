"""The one place that judges silence: whether music sounds above the room's floor, and for how long none has."""

from __future__ import annotations

import math
from typing import NamedTuple

from bridge.ear.frame import FRAME_S
from bridge.follow.settings import Settings

_FAINT = 0.1  # of the recent music's level: a last chord has died away
_FALL = 10 ** (-2.0 * FRAME_S / 20)  # of that level in a frame: 2 dB a second
_SURGE = 2.0, 4.5  # times the recent level, from which a sound is partly and wholly a first one, as over a crowd
_SMOOTHING = FRAME_S / 0.15
_SUNG = 0.14  # what an instrument alone seldom passes
_LINE_NOTES = 1.6  # what a single line seems to hold, with the ringing of its last note
_RECENT_S = 20.0
_GAP_MEMORY = 1 - FRAME_S / 20.0


class Activity(NamedTuple):
    music: float  # the chance of it in this frame
    onset: float  # the chance of a new note
    quiet_s: float  # since the last music
    first_sound: float  # this frame's share of a first sound after a silence
    playing: bool  # music, or a gap of the kind that this player leaves between strokes
    faint: bool  # far below the music before it
    expectant: bool = False  # a first sound may come
    lull: float = 0.0  # from 0 to 1: neither this frame nor most of the last half second is music
    singing: float = 0.0  # from 0 to 1: the music of the last seconds has a voice, or is a mix
    sounding_s: float = 0.0  # since the last silence
    chords: float = 1.0  # from 0, for a single line, to 1

    def began(self, ago_s: float) -> bool:
        """Whether the music began about so long ago. After a while, too much fits that by chance."""
        return ago_s < _RECENT_S and abs(ago_s - self.sounding_s) < 1 + 0.15 * ago_s


class ActivityMeter:
    def __init__(self, settings: Settings) -> None:
        self._quiet_enough_s = settings.quiet_s
        self._quiet_s = math.inf
        self._unspent = 1.0
        self._usual_gap_s = 0.0
        self._notes = _LINE_NOTES + 0.25
        self._level = self._loud = self._surged = self._music = self._sung = self._sounding_s = 0.0

    def hear(self, music: float, onset: float, sung: float, notes: float, level: float, frame_s: float) -> Activity:
        before = self._loud + 1e-9
        self._level += _SMOOTHING * (level * music - self._level)
        self._loud = max(self._level, self._loud * _FALL, 1e-9)
        surge = min(max((level * music / before - _SURGE[0]) / (_SURGE[1] - _SURGE[0]), 0.0), 1.0)
        faint = self._level < _FAINT * self._loud
        if self._quiet_s > self._quiet_enough_s or faint:
            self._unspent = 1.0
        first_sound = self._unspent * music * (onset + (not faint)) / 3
        self._unspent -= first_sound
        first_sound = max(first_sound, music * (surge - self._surged))
        self._surged = max(self._surged * (1 - _SMOOTHING / 4), music * surge)
        self._sounding_s = 0.0 if self._quiet_s > self._quiet_enough_s else self._sounding_s + frame_s
        self._music += _SMOOTHING / 3 * (music - self._music)
        lull = max(1 - 2 * self._music, 0.0) * (1 - music)
        self._sung += _SMOOTHING / 5 * music * (sung - self._sung)
        self._notes += _SMOOTHING / 5 * music * (notes - self._notes)
        chords = min(max(self._notes - _LINE_NOTES, 0.0) * 2, 1.0)
        singing = min(max(self._sung / _SUNG - 1, 0.0), 1.0)
        self._usual_gap_s *= _GAP_MEMORY
        if music > 0.5 and self._quiet_s < self._quiet_enough_s:
            self._usual_gap_s = max(self._usual_gap_s, 1.3 * self._quiet_s)
        self._quiet_s = 0.0 if music > 0.5 else self._quiet_s + frame_s
        playing, expectant = self._quiet_s <= self._usual_gap_s, self._unspent > 0.03
        return Activity(
            music, onset, self._quiet_s, first_sound, playing, faint, expectant, lull, singing, self._sounding_s, chords
        )

    def expect_start(self) -> None:
        """The next sound counts as a first one, silence or not."""
        self._unspent = 1.0
