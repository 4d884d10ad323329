"""The same ears, off stage: tuner, chords, spectrogram, sections, alignment and transcription.

The names here are public (docs/listening.md), and the modules private. Each tool is loaded when it is first asked for.
"""

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from bridge.errors import UserError
    from bridge.listen.align import Alignment, NotTheSamePiece, align_takes
    from bridge.listen.chords import Chord, ChordEar, find_chords
    from bridge.listen.piano import Note, transcribe_piano
    from bridge.listen.resonators import Resonators
    from bridge.listen.sections import Proposed, propose_sections
    from bridge.listen.spectrogram import draw_spectrogram
    from bridge.listen.tuner import Reading, Tuner, tune
else:  # hidden from type checkers, which would let any name pass
    _HOMES = {
        "..errors": ("UserError",),
        ".align": ("Alignment", "NotTheSamePiece", "align_takes"),
        ".chords": ("Chord", "ChordEar", "find_chords"),
        ".piano": ("Note", "transcribe_piano"),
        ".resonators": ("Resonators",),
        ".sections": ("Proposed", "propose_sections"),
        ".spectrogram": ("draw_spectrogram",),
        ".tuner": ("Reading", "Tuner", "tune"),
    }

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(_importlib.import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__


__all__ = [
    "Alignment",
    "Chord",
    "ChordEar",
    "NotTheSamePiece",
    "Note",
    "Proposed",
    "Reading",
    "Resonators",
    "Tuner",
    "UserError",
    "align_takes",
    "draw_spectrogram",
    "find_chords",
    "propose_sections",
    "transcribe_piano",
    "tune",
]
