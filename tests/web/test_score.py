import signal
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from bridge.ear.frame import FRAME_S
from tests.support.jack import wait_until
from tests.support.sheets import colour_at, pdf
from tests.web.scored import scored


def screen(new_page, show, part=None, size="tablet"):
    page = new_page(size)
    page.goto(f"{show.url}#score")
    if part:
        page.get_by_label("Part").select_option(part)
    return page


def shows(page, count, *colours):
    """`colours` are those of the paper's top and bottom."""
    expect(page.locator(".score-count")).to_have_text(count)
    if colours:
        expect(page.locator(".score-paper img")).to_have_count(len(colours))
        paper = page.locator(".score-sheet").screenshot()
        assert (colour_at(paper, 0.2), colour_at(paper, 0.8)) == (colours[0], colours[-1])


def sings(page, *lines):
    expect(page.locator(".score-words p:not(.score-after)")).to_have_text(list(lines))


@pytest.fixture
def play_until(venue, datagrams):
    """Plays the gig from its start, and breaks off, so that the moment can be looked at. Gives the sections cued."""

    def play(show, time_s):
        show.wait_for("standby")
        seen = len(show.events)

        def since(kind):
            return [event for event in show.events[seen:] if event["event"] == kind]

        show.tell(venue.peer, "goto", "Pebble")
        wait_until(lambda: since("standby"))
        venue.send_frames(show, datagrams[: round(time_s / FRAME_S)])
        wait_until(lambda: since("section") and since("input") and since("input")[-1]["source"] == "none")
        return [cue["section"] for cue in since("section")]

    return play


def test_every_screen_turns_its_own_part_ahead_of_the_music(pebble, night, tmp_path, serve, new_page, play_until):
    show = serve(scored(pebble, tmp_path), "--no-pd")
    guitar, halves, keys, singer = (screen(new_page, show, part) for part in (None, None, "keys", "lyrics"))
    halves.get_by_label("Half-page turns").click()
    _, chorus_s, outro_s = (section.start_s for section in night[0].sections)

    assert play_until(show, chorus_s - 2.2) == ["verse"]
    shows(guitar, "1 / 3", "red"), shows(halves, "1 / 3", "red"), shows(keys, "1 / 2", "yellow")
    sings(singer, "small and round", "found on the ground")

    assert play_until(show, chorus_s - 0.6) == ["verse"]
    shows(guitar, "2 / 3", "lime"), shows(halves, "1 → 2 / 3", "lime", "red"), shows(keys, "1 / 2", "yellow")
    sings(singer, "<i>skim</i> it", "once more")

    assert play_until(show, chorus_s + 1) == ["verse", "chorus"]
    shows(halves, "2 / 3", "lime")
    shows(screen(new_page, show), "2 / 3", "lime")  # a latecomer

    halves.get_by_label("Part").select_option("lyrics")
    assert play_until(show, outro_s - 0.6) == ["verse", "chorus"]
    shows(guitar, "3 / 3", "blue"), shows(keys, "2 / 2", "blue")
    sings(singer, "and gone"), sings(halves, "and gone", "once more")


def test_the_page_is_right_after_a_go_to_a_reload_and_a_restart(pebble, tmp_path, serve, new_page, desk):
    setlist = scored(pebble, tmp_path)
    show = serve(setlist, "--no-pd")
    guitar, keys = screen(new_page, show), screen(new_page, show, "keys", "phone")
    show.tell(desk, "goto", "Pebble", "outro")
    shows(guitar, "3 / 3", "blue"), shows(keys, "2 / 2", "blue")
    keys.reload()
    shows(keys, "2 / 2", "blue")

    show.finish(signal.SIGINT)
    expect(guitar.locator(".score-note")).to_have_text("not turning")
    shows(guitar, "3 / 3", "blue")
    guitar.keyboard.press("ArrowLeft")  # the band plays on
    shows(guitar, "2 / 3", "lime")

    show = serve(setlist, "--no-pd", "--resume", web=urlsplit(show.url).port)
    shows(guitar, "3 / 3", "blue")
    expect(guitar.locator(".score-note")).to_have_text("")
    shows(screen(new_page, show), "3 / 3", "blue")
    show.tell(desk, "goto", "Pebble", "verse")
    shows(guitar, "1 / 3", "red"), shows(keys, "1 / 2", "yellow")


def test_the_keyboard_reaches_every_control_and_turns_only_this_screen(pebble, tmp_path, serve, new_page, desk):
    show = serve(scored(pebble, tmp_path), "--no-pd")
    page, other = screen(new_page, show), screen(new_page, show)
    shows(page, "1 / 3", "red")
    page.get_by_label("More").focus()
    reached = []
    for key in (None, None, "Enter", "Space", "Space"):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.ariaLabel"))
        if key:
            page.keyboard.press(key)
    assert reached == ["Part", "Previous page", "Next page", "Half-page turns", "Dark paper"]
    expect(page.locator(".score [aria-pressed=true]")).to_have_count(2)
    expect(page.locator(".score-note")).to_have_text("by hand")
    shows(page, "2 / 3"), shows(other, "1 / 3", "red")
    page.locator(".score-sheet").click()
    shows(page, "3 / 3")

    show.tell(desk, "goto", "Pebble", "chorus")
    shows(page, "2 / 3")
    assert [cue["section"] for cue in show.of("section")] == ["chorus"] and not show.of("pause")


def test_a_wide_screen_shows_two_pages_and_moves_neither(pebble, tmp_path, serve, new_page, desk):
    show = serve(scored(pebble, tmp_path), "--no-pd")
    page = screen(new_page, show, size="laptop")
    leaves = page.locator(".score-spread img")
    for section, number, pair in [("verse", 1, (1, 2)), ("chorus", 2, (3, 2)), ("outro", 3, (3, 2))]:
        show.tell(desk, "goto", "Pebble", section)
        expect(page.locator(".score-open img")).to_have_attribute("alt", f"Pebble, guitar, page {number}")
        for side, lying in enumerate(pair):
            expect(leaves.nth(side)).to_have_attribute("alt", f"Pebble, guitar, page {lying}")


def test_a_bad_score_stops_nothing_and_names_stay_text(pebble, tmp_path, serve, new_page, desk):
    songs = [
        {"name": "Torn", "score": {"<b>x</b>": "<u>torn.pdf", "lyrics": "words.txt"}},
        {"name": "Short", "score": "guitar.pdf", "sections": {"chorus": [{"page": 9}]}},
        {"name": "<b>x</b>"},
    ]
    show = serve(scored(pebble, tmp_path, *songs), "--no-pd")
    page = screen(new_page, show)
    sheet = page.locator(".score-sheet")
    show.tell(desk, "goto", "Short", "chorus")
    shows(page, "3 / 3", "blue")
    show.tell(desk, "goto", "<b>x</b>", "verse")
    expect(sheet).to_have_text("“<b>x</b>” has no score.")
    show.tell(desk, "goto", "Torn", "verse")
    expect(sheet).to_contain_text('The score "<u>torn.pdf" does not exist.')
    expect(page.get_by_label("Part").locator("option")).to_have_text(["<b>x</b>", "lyrics"])
    assert page.locator(".score :is(b, u)").count() == 0

    (tmp_path / "<u>torn.pdf").write_bytes(pdf(1))
    shows(page, "1 / 1", "red")
