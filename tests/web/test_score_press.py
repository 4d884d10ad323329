import contextlib
import io

import numpy as np
import pytest
from PIL import Image

from bridge.setlist.problems import Mistake
from bridge.web.score import press
from bridge.web.score.drawing import LONGEST_PX, draw
from tests.support.sheets import colour_at, pdf


def drawn(tmp_path, image, name, **options):
    image.save(tmp_path / name, **options)
    return Image.open(io.BytesIO(draw(tmp_path / name, 0)))


def test_a_photo_is_set_upright_made_smaller_and_loses_its_details(tmp_path):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "My phone"  # turned by a quarter; the maker
    page = drawn(tmp_path, Image.new("RGB", (3000, 1500), "red"), "a.jpg", exif=exif)
    assert page.size == (LONGEST_PX // 2, LONGEST_PX) and not page.getexif()


def test_notes_on_nothing_get_white_paper(tmp_path):
    assert drawn(tmp_path, Image.new("RGBA", (9, 9)), "a.png").getpixel((4, 4)) == (255, 255, 255)


def test_a_16_bit_scan_keeps_its_greys(tmp_path):
    scan = Image.fromarray(np.full((9, 9), 0x4000, np.uint16))
    assert drawn(tmp_path, scan, "a.png").getpixel((4, 4)) == (64, 64, 64)


def test_a_page_that_takes_too_long_costs_only_itself(tmp_path, monkeypatch):
    (file := tmp_path / "a.pdf").write_bytes(pdf(2))
    with contextlib.closing(press.Press()) as printer:
        with monkeypatch.context() as patch, pytest.raises(Mistake, match="could not be drawn"):
            patch.setattr(press, "LONGEST_S", 0)
            printer.draw(file, 0)
        assert colour_at(printer.draw(file, 1)) == "lime"
