import io
import os

import pytest
from PIL import Image

from bridge.setlist.actions import Page
from bridge.setlist.score_files import count_pages
from bridge.setlist.score_pages import find_files, read_pages, score_mistakes, score_warnings
from tests.setlist.conftest import SONG
from tests.support.sheets import LOCKED_PDF, pdf, picture

TWICE = "0\t5\tintro\n5\t10\tverse\n10\t15\tchorus\n15\t20\tsolo\n20\t25\tchorus\n"
TURNER = 'devices: {app: {osc: "127.0.0.1:9"}}\npages: {device: app, next: {send: /n}, previous: {send: /p}}\n'


def song(score, sections="{}"):
    """The score is on line 4, and the sections on line 5."""
    return f"{SONG}    score: {score}\n    sections: {sections}\n"


def told(folder, text):
    return [str(problem).replace(f"{folder.path}/", "") for problem in score_mistakes(folder.load(text))]


def pages_of(folder, text):
    setlist = folder.load(text)
    [part] = setlist.songs[0].score
    return read_pages(setlist.songs[0], part, find_files(setlist.file, part), count_pages)


@pytest.mark.parametrize(
    ("score", "parts"),
    [
        ("a.pdf", {"score": ("a.pdf",)}),
        ("a.TXT", {"lyrics": ("a.TXT",)}),
        ("[1.png, 2.png]", {"score": ("1.png", "2.png")}),
        ("{file: a.pdf, turns: {chorus: 2}}", {"score": ("a.pdf",)}),
        ("{guitar: a.pdf, keys: {file: [1.png, 2.png]}}", {"guitar": ("a.pdf",), "keys": ("1.png", "2.png")}),
    ],
)
def test_a_score_loads_in_each_form_though_its_files_are_missing(folder, score, parts):
    assert {part.name: part.files for part in folder.load(song(score)).songs[0].score} == parts


@pytest.mark.parametrize(
    ("text", "opening"),
    [
        (song("a.pdf", "{chorus: [page: 2]}"), [1]),
        (song("a.pdf", "{verse: [page: 14], chorus: [page: 15]}"), [14]),
        (song("a.pdf", "{verse: [{page: 2, delay: 5s}]}"), [1]),
        (song("a.pdf", "{chorus: [page: 4]}") + "    standby: [page: 3]\n", [3]),
        (song("a.pdf"), []),
        (TURNER + song("a.pdf", "{chorus: [page: 2]}"), []),
        (SONG + "    sections: {chorus: [page: 2]}\n", []),
    ],
)
def test_a_song_with_a_score_opens_on_its_first_page(folder, text, opening):
    assert [action.message for action in folder.load(text).songs[0].standby] == [Page(n) for n in opening]


def test_turns_by_section_cover_numbered_labels_and_carry_on(folder):
    folder.write("take.txt", TWICE)
    folder.write("a.pdf", pdf(4))
    read = pages_of(folder, song("{file: a.pdf, turns: {verse: 2, chorus: 3, chorus 2: 4}}"))
    assert read.by_section == (1, 2, 3, 3, 4)


def test_turns_by_number_give_a_part_its_own_breaks(folder):
    folder.write("a.pdf", pdf(2))
    text = song("{file: a.pdf, turns: {page 3: 2}}", "{verse: [{page: 2, delay: 4s}], chorus: [page: 3]}")
    assert pages_of(folder, text).by_number == {1: 1, 2: 1, 3: 2}
    assert told(folder, text) == []


def test_lyrics_follow_their_headings_from_the_first_words(folder):
    folder.write("take.txt", TWICE)
    folder.write("a.txt", "Harbour\n\n[Verse]\nropes\n\n[Chorus]\nhome\n")
    assert pages_of(folder, song("a.txt", "{solo: [page: 7]}")).by_section == (2, 2, 3, 3, 3)


@pytest.mark.parametrize(
    ("score", "words"),
    [
        ("{file: a.pdf, turns: {chrous: 2}}", 'has no section "chrous". Did you mean "chorus"?'),
        ("{file: a.pdf, turns: {2: 2}}", 'has no action "page: 2"'),
        ("{file: a.pdf, turns: {1: 1, chorus: 2}}", "both sections and page numbers"),
        ("{file: a.pdf, pages: {chorus: 2}}", 'Write "turns"'),
        ("{file: a.pdf, turns: {chorus: 0}}", "a whole number from 1"),
        ("[]", '"score" is empty'),
    ],
)
def test_a_mistake_in_the_writing_is_told_with_its_line(folder, score, words):
    mistake = folder.mistake(song(score))
    assert mistake.startswith("show.yaml:4: ") and words in mistake


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("harbor.pdf", None, 'does not exist. Did you mean "harbour.pdf"?'),
        ("a.pdf", LOCKED_PDF, "locked with a password"),
        ("a.pdf", pdf(2)[:200], "is damaged"),
        ("a.pdf", b"", "not a PDF or an image"),
        ("a.docx", b"PK\3\4", "not a PDF or an image"),
        ("a.png", picture("red")[:-40], "is damaged"),
        ("a.txt", b" \n\n", "are empty"),
        ("a.txt", b"{\\rtf1 words}", "rich text"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_bad_file_is_found_by_the_check_and_not_by_loading(folder, name, content, words):
    folder.write("harbour.pdf", pdf(1))
    if content is not None:
        folder.write(name, content)
    [mistake] = told(folder, song(name))
    assert mistake.startswith("show.yaml:4: ") and words in mistake


def test_a_page_past_the_end_is_told_on_its_own_line(folder):
    folder.write("a.pdf", pdf(2))
    folder.write("one.png", picture("red"))
    assert told(folder, song("{guitar: a.pdf, drums: one.png}", "{chorus: [page: 2]}")) == []
    [mistake] = told(folder, song("{guitar: a.pdf, drums: one.png}", "{chorus: [page: 3]}"))
    assert mistake.startswith('show.yaml:5: The part "guitar" of "Harbour" has 2 pages, so no page 3.')
    [mistake] = told(folder, song("{file: a.pdf, turns: {chorus: 3}}"))
    assert mistake.startswith("show.yaml:4: ") and "go to page 3" in mistake


@pytest.mark.parametrize(
    ("name", "content", "sections", "words"),
    [
        ("a.pdf", pdf(2), "{}", "Nothing turns the pages"),
        ("a.pdf", pdf(1), "{}", None),
        ("a.pdf", pdf(4), "{chorus: [page: 2]}", None),
        ("a.txt", "ropes\n\nhome", "{}", "Nothing turns the pages"),
        ("a.txt", "[Verse]\nropes\n[Chrous]\nhome", "{}", 'No section turns to "Chrous"'),
        ("a.txt", "# Harbour\n[Verse]\nropes\n[Chorus]\nhome\n[Chorus]", "{}", None),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_pages_that_are_never_turned_to_are_warned_of(folder, name, content, sections, words):
    folder.write(name, content)
    setlist = folder.load(song(name, sections))
    warnings = score_warnings(setlist, setlist.songs[0])
    assert len(warnings) == bool(words) and all(words in warning for warning in warnings)


def test_a_file_name_that_no_system_allows_is_a_plain_mistake(folder):
    [mistake] = told(folder, song("x" * 4000 + ".pdf"))
    assert "does not exist" in mistake
    assert folder.mistake(song('"a\\0.pdf"')).startswith("show.yaml:4: ")


def test_pages_count_straight_through_the_files(folder):
    scan, leaves = io.BytesIO(), [Image.new("1", (8, 8)) for _ in range(3)]
    leaves[0].save(scan, "TIFF", save_all=True, append_images=leaves[1:])
    folder.write("a.tif", scan.getvalue())
    folder.write("b.pdf", pdf(2))
    pages = pages_of(folder, song("[a.tif, b.pdf]")).pages
    assert [f"{page.file.stem}{page.index}" for page in pages] == ["a0", "a1", "a2", "b0", "b1"]


@pytest.mark.parametrize("typed", ["../own.txt", "..\\own.txt", "{outside}/own.txt", "link.txt", "door/own.txt"])
def test_a_file_outside_the_show_is_refused(folder, tmp_path_factory, typed):
    outside = folder.path
    folder = type(folder)(tmp_path_factory.mktemp("show").resolve().rename(outside / "show"))
    (outside / "own.txt").write_text("private")
    os.symlink(outside / "own.txt", folder.path / "link.txt")
    os.symlink(outside, folder.path / "door")
    [mistake] = told(folder, song(f"'{typed.format(outside=outside)}'"))
    assert "outside the show's folder" in mistake


def test_a_hidden_file_is_refused(folder):
    folder.write(".notes/a.txt", "private")
    [mistake] = told(folder, song(".notes/a.txt"))
    assert "hidden" in mistake


def test_a_song_file_may_keep_its_score_beside_it_or_beside_the_setlist(folder):
    folder.write("songs/a.pdf", pdf(1))
    folder.write("b.pdf", pdf(1))
    takes = "takes: [{file: ../take.wav, labels: ../take.txt}]"
    folder.write("songs/a.yaml", f"name: A\n{takes}\nscore: [a.pdf, ../b.pdf, c.pdf]\n")
    [mistake] = told(folder, "songs: [songs/a.yaml]")
    assert mistake.startswith('songs/a.yaml:3: The score "c.pdf" does not exist.')
