import pytest

from bridge.setlist.lyrics import lyric_pages, pages_by_heading

SECTIONS = ["verse 1", "chorus 1", "verse 2", "chorus 2", "Big End"]


def cut(text):
    pages = lyric_pages(text, SECTIONS)
    return ["|".join(f"<{line.text}>" if line.heading else line.text for line in page) for page in pages]


@pytest.mark.parametrize(
    ("text", "pages"),
    [
        ("\na\nb\n \n\nc\nd\n\n", ["a|b", "c|d"]),
        ("a\n\nb\n\n\n\nc\n\nd\n", ["a|b", "c|d"]),
        ("a\n\nb\n---\nc\n\nd", ["a||b", "c||d"]),
        ("a\nb\fc", ["a|b", "c"]),
        ("a\xa0b\n\xa0\nc", ["a b", "c"]),
        ("[Verse 1]\na\n\nb\n[Chorus]\nc", ["<Verse 1>|a||b", "<Chorus>|c"]),
        ("Verse 1\n-----\na\n\nChorus\n-----\nb", ["<Verse 1>|a", "<Chorus>|b"]),
        ("a\nb\n\nChorus:\n\nc\n\nd", ["a|b", "<Chorus>|c", "d"]),
        ("[Chorus]\na\n[Verse]\nb\n[Chorus]\n", ["<Chorus>|a", "<Verse>|b", "<Chorus>|a"]),
        ("[Am]\n(ooh)\nShe said:\nChorus: la la\n[G] [C]", ["[Am]|(ooh)|She said:|Chorus: la la|[G] [C]"]),
    ],
)
def test_pages_are_cut_where_a_singer_would(text, pages):
    assert cut(text) == pages


@pytest.mark.parametrize(
    "heading", ["[Big End]", "BIG END", "big-end:", "## Big end", "(Big End)", "**Big End**", "[Big End: all]"]
)
def test_a_heading_names_its_section_however_it_is_typed(heading):
    pages = lyric_pages(f"Verse 1 (x2)\na\n\n{heading}\nb", SECTIONS)
    assert pages_by_heading(pages, SECTIONS) == {"verse 1": 1, "Big End": 2}


def test_headings_with_no_numbers_are_counted_and_the_last_serves_the_rest():
    pages = lyric_pages("[Verse]\na\n[Chorus]\nb\n[Verse]\nc", SECTIONS)
    assert pages_by_heading(pages, SECTIONS) == {"verse 1": 1, "chorus 1": 2, "verse 2": 3, "chorus 2": 2}
