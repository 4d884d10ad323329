import io

import numpy as np
from PIL import Image

from bridge.cli.png import encode_png


def test_strips_make_one_picture():
    pixels = np.random.default_rng(0).integers(0, 256, (20, 7, 3), np.uint8)
    data = encode_png(Image.fromarray(strip) for strip in np.split(pixels, [1, 12]))
    Image.open(io.BytesIO(data)).verify()
    assert np.array_equal(Image.open(io.BytesIO(data)), pixels)
