"""The found key and the reason for a refusal on the pages, from scripted events."""

from dataclasses import replace

from playwright.sync_api import expect

from bridge.setlist.load import load_setlist
from bridge.show import events as e
from bridge.show.jsonlines import event_line
from tests.web.room import Room, resting, small_show

# Keeps the page's socket, through which `tell` gives it messages as if from the daemon.
TELL = """
window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    window.tell = (lines) => lines.forEach((data) => this.dispatchEvent(new MessageEvent("message", { data })));
  }
};
"""
AT = e.Position(2, "Pebble", "verse", 0.5, 0.9, "chorus", 3.0, -20.0, 2, 0)
HELD = e.Refused("Pebble", "chorus", "may be another place", "another place sounds as likely")


def open_stage(page, daemon, view):
    page.add_init_script(TELL)
    page.goto(f"{daemon.url}#{view}")
    expect(page.locator("#status")).to_have_text("No input")


def text_after(page, selector, *events):
    script = "([lines, selector]) => (tell(lines), document.querySelector(selector).textContent)"
    return page.evaluate(script, [[event_line(event) for event in events], selector])


def test_the_stage_names_a_key_that_is_not_the_setlists_and_no_refusal(pebble, serve, page):
    open_stage(page, serve(pebble, "--no-pd"), "stage")
    assert text_after(page, "#key", AT) == ""
    assert text_after(page, "#key", replace(AT, found_transpose=2)) == "2 semitones up"
    assert text_after(page, "#key", e.Cue(3, "Pebble", "chorus", "turn", "found", 1, -1)) == "1 semitone down"
    assert text_after(page, "#key", e.Standby(4, "Pebble")) == ""
    assert HELD.message not in text_after(page, "#stage", replace(AT, refused=HELD))


def test_the_hearing_view_says_why_a_cue_has_not_come(pebble, serve, page):
    open_stage(page, serve(pebble, "--no-pd"), "hearing")
    expect(page.locator(".hearing-costs h3")).to_have_text("Cost along Pebble")
    matches = e.Matches(2, (e.Ranked(1, "Pebble", "chorus", 4, 8, 0.2, 3, 3),))
    assert text_after(page, ".hearing-key", matches) == "3 semitones up"
    line, held = ".hearing-refusal", replace(AT, refused=HELD)
    assert text_after(page, line, held) == "Not cued: chorus, as another place sounds as likely."
    assert text_after(page, line, AT) == ""
    assert "chorus of Pebble" in text_after(page, line, replace(held, song=None, section=None))
    expect(page.locator(line)).to_be_empty()  # as no reading follows


def test_the_song_form_pins_the_key_only_when_transpose_is_filled_in(tmp_path, serve, page, desk):
    setlist = small_show(tmp_path / "show", desk.port)
    room = Room(page, resting(serve, setlist), "show")
    steps = [("Capo", "2", False), ("Transpose", "0", True), ("Capo", "", True), ("Transpose", "", False)]
    for label, typed, pinned in steps:
        room.press("Settings of Second")
        room.field(label).fill(typed)
        room.save()
        assert load_setlist(setlist).songs[1].pinned == pinned
