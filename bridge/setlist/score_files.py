"""A score's files: found only inside the show's folders, and opened by what they hold."""

from __future__ import annotations

import contextlib
import os
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bridge.errors import UserError
from bridge.setlist.files import decode, find_file, folder_of, read_bytes
from bridge.setlist.limits import MAX_IMAGE_PIXELS, MAX_LYRICS_BYTES, MAX_SCORE_BYTES, MEGABYTE
from bridge.setlist.problems import Mistake, quoted
from bridge.setlist.scores import LYRICS_SUFFIXES

if TYPE_CHECKING:
    from PIL.Image import Image

# Named, because Pillow would hand other kinds, such as EPS, to another program.
_IMAGES = ("PNG", "JPEG", "GIF", "WEBP", "TIFF", "BMP", "AVIF")
_PDF_MARK_BYTES = 1024  # a PDF's mark may come this far into the file
_PDFIUM = threading.Lock()  # PDFium is not thread-safe


def find_score(setlist_file: Path, written_in: Path, typed: str) -> Path:
    """The real file. The stage page hands it out, so it must lie under the setlist or the song file that names it."""
    folder = folder_of(written_in)

    def confined(path: Path) -> Path:
        real = Path(os.path.realpath(path))
        inside = [real.relative_to(own) for own in (folder, folder_of(setlist_file)) if real.is_relative_to(own)]
        if not inside:
            raise Mistake(f"The score {quoted(typed)} lies outside the show's folder. Copy it into {folder}.")
        if all(any(step.startswith(".") for step in way.parts) for way in inside):
            raise Mistake(f"The score {quoted(typed)} is hidden, or in a hidden folder. Give it a plain name.")
        return real

    # First as typed, so that no message tells what there is outside.
    for form in (typed.replace("\\", "/"), typed):
        confined(folder / os.path.expanduser(form))
    return confined(find_file(folder, typed, "score"))


def is_lyrics(path: Path) -> bool:
    return path.name.lower().endswith(LYRICS_SUFFIXES)


def read_lyrics(path: Path) -> str:
    try:
        data = read_bytes(path, MAX_LYRICS_BYTES)
        if len(data) > MAX_LYRICS_BYTES:
            raise _too_big(path, MAX_LYRICS_BYTES)
        text = decode(data, path)
    except UserError as error:
        [problem] = error.problems
        line = f", line {problem.where.line}" if problem.where and problem.where.line else ""
        raise Mistake(f"The lyrics {quoted(path.name)}{line}: {problem.message}") from None
    return text


def count_pages(path: Path) -> int:
    """Of a PDF or an image. An image is decoded, as a cut-off one looks sound from its head."""
    if is_pdf(path):
        with open_pdf(path) as document:
            return len([document.get_page_size(index) for index in range(len(document))])  # a lost page raises
    with open_image(path) as image:
        image.draft(None, (1, 1))
        image.load()
        return int(getattr(image, "n_frames", 1)) if image.format == "TIFF" else 1


def is_pdf(path: Path) -> bool:
    try:
        if path.stat().st_size > MAX_SCORE_BYTES:
            raise _too_big(path, MAX_SCORE_BYTES)
        with path.open("rb") as file:
            return b"%PDF-" in file.read(_PDF_MARK_BYTES)
    except OSError as error:
        fix = "Check its permissions."
        raise Mistake(f"The score {quoted(path.name)} cannot be read ({error.strerror}). {fix}") from None


@contextlib.contextmanager
def open_pdf(path: Path) -> Iterator[Any]:
    import pypdfium2

    with _PDFIUM:
        try:
            with contextlib.closing(pypdfium2.PdfDocument(path)) as document:
                yield document
        except (pypdfium2.PdfiumError, OSError) as error:
            if "password" in str(error).lower():
                fix = "Open it, and print it to a new PDF."
                raise Mistake(f"The score {quoted(path.name)} is locked with a password. {fix}") from None
            raise _damaged(path) from None


@contextlib.contextmanager
def open_image(path: Path) -> Iterator[Image]:
    from PIL import Image, UnidentifiedImageError

    Image.init()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with Image.open(path, formats=[kind for kind in _IMAGES if kind in Image.OPEN]) as image:
                if image.width * image.height > MAX_IMAGE_PIXELS:
                    raise Image.DecompressionBombError
                yield image
    except UnidentifiedImageError:
        fix = "Export it as PDF, PNG or JPEG; save lyrics as plain text, in a .txt file."
        raise Mistake(f"The score {quoted(path.name)} is not a PDF or an image that can be shown. {fix}") from None
    except Image.DecompressionBombError:
        size = f"over {MAX_IMAGE_PIXELS // 1_000_000} megapixels"
        raise Mistake(f"The score {quoted(path.name)} is {size}. Save it smaller.") from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError):  # Pillow's ways to say that a file is broken
        raise _damaged(path) from None


def _damaged(path: Path) -> Mistake:
    return Mistake(f"The score {quoted(path.name)} is damaged. Export or copy it again.")


def _too_big(path: Path, limit: int) -> Mistake:
    return Mistake(f"The score {quoted(path.name)} is over {limit // MEGABYTE} MB, the limit. Save it smaller.")
