"""Composes and records the demo's music into setlists/demo. Run it as: python -m scripts.make_demo"""

import json
from pathlib import Path

from tests.support.score import Performance, Song, melody, strum

FOLDER = Path(__file__).resolve().parent.parent / "setlists" / "demo"
SMALL = {"rate": 22050, "compression_level": 0.7}  # the recordings ship in the wheel
BREATH_S = 0.5  # before and after the solo
FOOT_S = 0.5  # the player steps on the pedal this long before leaving the song, and before coming back

# A waltz in G, picked: a tune over its own bass.
HARBOUR = Song(
    "Harbour",
    138,
    {
        "verse": melody("B3 D4 G4 - F#4 G4 | E4 - B3 - E4 G4 | A4 - G4 E4 C4 E4 | D4 - F#4 - A4 B4")
        + melody("G2 E2 C3 D3", step=3, velocity=0.6),
        "chorus": melody("E5 - - D5 C5 - | D5 - B4 - G4 B4 | C5 B4 A4 - E4 - | F#4 A4 D5 - C5 A4")
        + melody("C3 G3 E4 | B2 G3 D4 | A2 E3 C4 | D3 A3 F#3", step=1, velocity=0.5),
        "outro": melody("B4 G4 Eb4 - C4 A3 | G2+D3+B3+G4 - - - - -", velocity=0.7)
        + melody("C3 .", step=3, velocity=0.6),
    },
    ("verse 1", "chorus 1", "verse 2", "chorus 2", "outro"),
)

# Rock in A minor: a low riff, and a hook over strummed chords.
NIGHT_TRAIN = Song(
    "Night Train",
    144,
    {
        "riff": melody("A2 A2 C3 A2 D3 - C3 A2 | G2 G2 B2 G2 E3 Eb3 D3 C3 | A2 A2 C3 A2 G3 - E3 G3", velocity=1.0),
        "chorus": strum("F Dm E", "D-DU-UD-", velocity=0.35)
        + melody("A4 - C5 A4 - G4 F4 - | F4 - A4 F4 - E4 D4 - | E4 - G#4 B4 - D5 B4 G#4", velocity=0.9),
        "ending": melody("A4 G4 E4 D4 C4 A3 G3 E3 | A2+E3+A3+C4 - - -", velocity=0.8),
    },
    ("riff", "chorus 1", "chorus 2", "ending"),
)


def main():
    for song in (HARBOUR, NIGHT_TRAIN):
        stem = FOLDER / "takes" / song.name.lower().replace(" ", "-")
        take = Performance("steel").rest(0.5).play(song, jitter_s=0.004).rest(0.5)
        take.write(stem.with_suffix(".ogg"), **SMALL)
        take.write_labels(stem.with_suffix(".txt"))

    human = {"slips": 0.05, "jitter_s": 0.008, "rubato": 0.03}
    gig = Performance("electric", seed=4).rest(1.5)
    gig.play(HARBOUR, tempo=0.94, **human).rest(3)
    gig.play(NIGHT_TRAIN, ["riff", "chorus 1"], tempo=1.08, **human)
    gig.rest(BREATH_S).improvise(6).rest(BREATH_S)
    gig.play(NIGHT_TRAIN, ["chorus 2", "ending"], tempo=1.08, **human).rest(1)
    gig.write(FOLDER / "gig.ogg", **SMALL)

    [(solo_start_s, solo_end_s)] = gig.improvised
    played = {
        "format": 1,
        "pedal": [round(solo_start_s - BREATH_S - FOOT_S, 3), round(solo_end_s + BREATH_S - FOOT_S, 3)],
        "sections": [{"song": s.song, "section": s.section, "start": round(s.start_s, 3)} for s in gig.sections],
    }
    (FOLDER / "gig.json").write_text(json.dumps(played, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
