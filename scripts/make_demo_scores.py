"""Writes the demo's lyrics and chord charts into setlists/demo. Run it as: python -m scripts.make_demo_scores"""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "setlists" / "demo" / "scores"
WIDTH, HEIGHT, MARGIN = 595, 720, 44  # points: a little squarer than A4, as a tablet is
ROW_TOPS = (545, 355, 165)  # the same on every page, so that a half turn falls between two rows
BAR_HEIGHT = 120

# Pages of rows: a section, a word for the player, and a chord for each bar.
CHARTS = {
    "harbour": ("Harbour", "Waltz in G, 138 bpm", 3, [
        [("Verse 1", "picked, softly", "G Em C D"), ("Chorus 1", "let it ring", "C G/B Am D")],
        [("Verse 2", "as before", "G Em C D"), ("Chorus 2", "shimmer on", "C G/B Am D"), ("Outro", "slowing", "Cm G")],
    ]),
    "night-train": ("Night Train", "Rock in A minor, 144 bpm", 4, [
        [("Riff", "low strings", "Am G Am"), ("Chorus 1", "then a solo, on the pedal", "F Dm E")],
        [("Chorus 2", "lead sound", "F Dm E"), ("Ending", "run down, and stop", "Am Am")],
    ]),
}  # fmt: skip

LYRICS = {
    "harbour": """\
[Verse 1]
Salt on the window,
a lamp on the quay,
somebody's counting
the boats in from sea.

[Chorus]
Hold, harbour, hold,
keep the weather outside.
I will be home
on the turn of the tide.

[Verse 2]
Nets on the railing,
the kettle gone cold,
one sail is missing,
or so I am told.

[Chorus]

[Outro]
Leave the lamp on.
""",
    "night-train": """\
[Riff]
(three bars: count them)

[Chorus 1]
Night train, take the long way,
past the yards and the rain,
I'm in no hurry to explain.

[Chorus 2]
Night train, here's the morning,
thin and grey on the pane,
and I would do it all again.

[Ending]
All change.
""",
}


def text(x, y, size, words, font="Bold", grey=0.0):
    return f"BT /{font} {size} Tf {grey} g {x:.1f} {y:.1f} Td ({words}) Tj ET"


def line(x0, y0, x1, y1, width, grey=0.0):
    return f"{width} w {grey} G {x0:.1f} {y0:.1f} m {x1:.1f} {y1:.1f} l S"


def row(top, section, word, chords, beats):
    marks = [text(MARGIN, top + 16, 24, section), text(MARGIN + 130, top + 16, 17, word, "Italic", 0.35)]
    bars, staff = chords.split(), top - BAR_HEIGHT
    width = (WIDTH - 2 * MARGIN) / max(len(bars), 7 - beats)
    marks += [line(MARGIN, staff + 11 * n, MARGIN + width * len(bars), staff + 11 * n, 0.7, 0.45) for n in range(5)]
    marks += [line(MARGIN + width * n, staff, MARGIN + width * n, staff + 44, 1.6) for n in range(len(bars) + 1)]
    for bar, chord in enumerate(bars):
        marks.append(text(MARGIN + width * bar + 10, staff + 62, 46, chord))
        for beat in range(beats):
            x = MARGIN + width * (bar + (beat + 0.5) / beats)
            marks.append(line(x - 7, staff + 11, x + 7, staff + 33, 3.5))
    return marks


def chart(title, feel, beats, pages):
    drawn = []
    for number, rows in enumerate(pages, 1):
        marks = [text(MARGIN, HEIGHT - 72, 38, title), text(MARGIN, HEIGHT - 98, 16, feel, "Italic", 0.35)]
        marks.append(text(WIDTH - MARGIN - 20, HEIGHT - 72, 38, str(number), grey=0.6))
        for top, content in zip(ROW_TOPS, rows, strict=False):
            marks += row(top, *content, beats)
        drawn.append("\n".join(marks))
    return pdf(drawn)


def pdf(pages):
    """With two of the fonts that every PDF reader has, so that it stays a few kilobytes."""
    kids = " ".join(f"{5 + 2 * n} 0 R" for n in range(len(pages)))
    shared = f"/MediaBox[0 0 {WIDTH} {HEIGHT}]/Resources<</Font<</Bold 3 0 R/Italic 4 0 R>>>>"
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}{shared}>>"]
    objects += [f"<</Type/Font/Subtype/Type1/BaseFont/Helvetica-{face}>>" for face in ("Bold", "Oblique")]
    for page in pages:
        objects.append(f"<</Type/Page/Parent 2 0 R/Contents {len(objects) + 2} 0 R>>")
        objects.append(f"<</Length {len(page)}>>\nstream\n{page}\nendstream")
    body, table = "%PDF-1.4\n%\0\xff\xff\xff\n", "0000000000 65535 f \n"  # the second line tells git that it is binary
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    tail = f"xref\n0 {size}\n{table}trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF\n"
    return (body + tail).encode("latin-1")


def main():
    FOLDER.mkdir(exist_ok=True)
    for name, song in CHARTS.items():
        (FOLDER / f"{name}.pdf").write_bytes(chart(*song))
        (FOLDER / f"{name}.txt").write_bytes(LYRICS[name].encode())


if __name__ == "__main__":
    main()
