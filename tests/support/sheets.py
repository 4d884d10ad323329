"""Small scores for tests: pages of one colour each, so that a test can tell which is showing."""

import io
import math

from PIL import Image, ImageColor

COLOURS = ("red", "lime", "blue", "yellow")
SIZE = (210, 297)

# Its /U entry fits no password, so a reader has to ask for one.
LOCKED_PDF = (
    b"%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
    b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]>>endobj\n"
    b"4 0 obj<</Filter/Standard/V 1/R 2/P -4/O<" + b"ab" * 32 + b">/U<" + b"cd" * 32 + b">>>endobj\n"
    b"trailer<</Root 1 0 R/Encrypt 4 0 R/ID[<00><00>]>>\n%%EOF\n"
)


def pdf(pages):
    first, *rest = (Image.new("RGB", SIZE, colour) for colour in COLOURS[:pages])
    file = io.BytesIO()
    first.save(file, "PDF", save_all=True, append_images=rest)
    return file.getvalue()


def picture(colour, kind="PNG"):
    file = io.BytesIO()
    Image.new("RGB", SIZE, colour).save(file, kind)
    return file.getvalue()


def colour_at(data, down=0.5):
    """The name of a picture's colour, that share of the way down its middle."""
    image = Image.open(io.BytesIO(data)).convert("RGB")
    pixel = image.getpixel((image.width // 2, int(image.height * down)))
    return min((*COLOURS, "white", "black", "cyan"), key=lambda name: math.dist(ImageColor.getrgb(name), pixel))
