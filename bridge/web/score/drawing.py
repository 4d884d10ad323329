"""One page of a PDF or an image, as a picture that any browser shows."""

from __future__ import annotations

import io
from pathlib import Path

from PIL import Image, ImageOps

from bridge.setlist.score_files import is_pdf, open_image, open_pdf

LONGEST_PX = 2200  # a large tablet's height
PNG_BYTES = 1 << 20  # a page that needs more is a photo or a scan, which JPEG suits
JPEG_QUALITY = 85


def draw(file: Path, index: int) -> bytes:
    """Raises Mistake."""
    page = _from_pdf(file, index) if is_pdf(file) else _from_image(file, index)
    page.info.clear()  # a photo's details, such as where it was taken, are not the band's to see
    page.save(out := io.BytesIO(), "PNG", compress_level=3)
    if out.tell() > PNG_BYTES:
        page.save(out := io.BytesIO(), "JPEG", quality=JPEG_QUALITY)
    return out.getvalue()


def _from_pdf(file: Path, index: int) -> Image.Image:
    with open_pdf(file) as document:
        page = document[index]
        drawn: Image.Image = page.render(scale=LONGEST_PX / max(page.get_size())).to_pil()
        return drawn.convert("RGB")


def _from_image(file: Path, index: int) -> Image.Image:
    with open_image(file) as opened:
        opened.seek(index)
        opened.draft(None, (LONGEST_PX, LONGEST_PX))
        image = ImageOps.exif_transpose(opened)
        assert image is not None
        if image.mode.startswith("I"):  # a 16-bit scan, which a plain conversion would turn white
            image = image.convert("I").point(lambda grey: grey / 256).convert("L")
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image.thumbnail((LONGEST_PX, LONGEST_PX), Image.Resampling.LANCZOS)
    paper = Image.new("RGB", image.size, "white")  # notation programs export black notes on nothing
    paper.paste(image, mask=image if image.mode == "RGBA" else None)
    return paper
