"""Chords are spelled to suit the key: G#m beside E and B, but Ab beside Eb and Fm."""

from __future__ import annotations

import cmath
import math
import re

from bridge.listen.chords.templates import CHORDS, KINDS, NO_CHORD

_FIFTHS = ["Gb", "Db", "Ab", "Eb", "Bb", "F", "C", "G", "D", "A", "E", "B", "F#", "C#", "G#", "D#", "A#"]
_C = _FIFTHS.index("C")
_HARTE = {kind.spelling: kind.harte for kind in KINDS}
_LEAN = 0.2  # fifths: where sharps and flats would do alike, guitarists read sharps


def key_vote(state: int) -> complex:
    """The circle of fifths is one turn, so that the angle of a sum of these is the key's signature."""
    if state == NO_CHORD:
        return 0j
    return cmath.exp(2j * math.pi * (7 * CHORDS[state][0] - _flats(state)) / 12)


def spelling(state: int, key: complex) -> str:
    """As on a chart, such as "Am7"; "N.C." for no chord."""
    if state == NO_CHORD:
        return "N.C."
    root, kind = CHORDS[state]
    sharps = (cmath.phase(key) * 6 / math.pi + 5.5) % 12 - 5.5  # from five flats to six sharps
    places = [place for place in range(len(_FIFTHS)) if 7 * (place - _C) % 12 == root]
    return _FIFTHS[min(places, key=lambda place: abs(place - _C - _flats(state) - sharps - _LEAN))] + kind.spelling


def harte(spelled: str | None) -> str:
    """Harte's notation: "A:min7" for "Am7", and "N" for no chord."""
    found = re.fullmatch(r"([A-G][#b]?)(.*)", spelled or "")
    return f"{found[1]}:{_HARTE[found[2]]}" if found else "N"


def _flats(state: int) -> int:
    """A minor key has three flats more than the major key on its root."""
    return 3 * (CHORDS[state][1].steps[1] == 3)
