"""An analysis as a file: a zip of plain arrays, which knows the recording that it came from."""

from __future__ import annotations

import hashlib
import io
import math
from pathlib import Path

import numpy as np

from bridge.errors import Problem, UserError, Where
from bridge.listen.piano.analysis import Analysis
from bridge.listen.piano.spectra import FRAME_S, KEYS

VERSION = 1  # of the file and its units; a newer network's answers mean the same
_FIX = "Delete it, or give --analysis another name."
_READ_BYTES = 1 << 20


def analysis_bytes(analysis: Analysis, recording: Path) -> bytes:
    file = io.BytesIO()
    np.savez_compressed(
        file,
        version=VERSION,
        recording=_digest(recording),
        keys=analysis.keys,
        cents=analysis.cents,
        length_s=analysis.length_s,
    )
    return file.getvalue()


def load_analysis(path: Path, recording: Path) -> Analysis:
    """Raises UserError unless the file is whole, and was made from this recording."""
    heard = _digest(recording)
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            if int(stored["version"]) != VERSION:
                trouble = "This analysis was made by another version of stagebridge."
            elif str(stored["recording"]) != heard:
                trouble = f"This is the analysis of another recording, not of {recording.name} as it is now."
            else:
                return _checked(Analysis(stored["keys"], float(stored["cents"]), float(stored["length_s"])))
    except (PermissionError, IsADirectoryError) as error:
        raise UserError(Problem(f"Cannot read this analysis ({error.strerror}).", Where(path))) from None
    except Exception:  # zipfile, zlib and numpy have a dozen kinds between them
        trouble = "This is not an analysis, or it is damaged."
    raise UserError(Problem(f"{trouble} {_FIX}", Where(path)))


def _checked(analysis: Analysis) -> Analysis:
    parts, frames, keys = analysis.keys.shape
    shaped = (parts, keys) == (4, KEYS) and analysis.keys.dtype == np.int8
    timed = not frames or abs(analysis.length_s / FRAME_S - frames) <= 2
    if not (shaped and timed and math.isfinite(analysis.cents + analysis.length_s)):
        raise ValueError
    return analysis


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            while data := file.read(_READ_BYTES):
                digest.update(data)
    except OSError as error:
        message = f"Cannot read this file ({error.strerror}). Check its name and folder."
        raise UserError(Problem(message, Where(path))) from None
    return digest.hexdigest()
