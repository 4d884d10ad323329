"""A show whose songs have scores, with pages of one colour each."""

import yaml

from tests.cli.command import variant
from tests.support.sheets import pdf, picture

LYRICS = "[Verse]\nsmall and round\nfound on the ground\n\n[Chorus]\n<i>skim</i> it\nonce more\n\n[Outro]\nand gone\n"
PARTS = {
    "guitar": "guitar.pdf",  # red, lime, blue
    "keys": {"file": ["1.png", "2.jpg"], "turns": {"outro": 2}},  # yellow, blue
    "lyrics": "words.txt",
}


def scored(pebble, folder, *more):
    """Pebble turns to page 2 for its chorus and to 3 for its outro. `more` are the keys of songs on the same take."""
    folder.mkdir(exist_ok=True)
    (folder / "guitar.pdf").write_bytes(pdf(3))
    (folder / "1.png").write_bytes(picture("yellow"))
    (folder / "2.jpg").write_bytes(picture("blue", "JPEG"))
    (folder / "words.txt").write_text(LYRICS)
    setlist = variant(pebble, folder, {"score": PARTS, "sections": {"chorus": [{"page": 2}], "outro": [{"page": 3}]}})
    data = yaml.safe_load(setlist.read_text())
    data["songs"] += [{"takes": data["songs"][0]["takes"], **song} for song in more]
    setlist.write_text(yaml.safe_dump(data, sort_keys=False))
    return setlist
