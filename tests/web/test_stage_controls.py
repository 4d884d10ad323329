"""Steering the show from the stage page: by finger, by keyboard and by page turner."""

import time

from playwright.sync_api import expect

from bridge.daemon.commands import DOUBLE_PRESS_S
from tests.support.jack import wait_until
from tests.support.web import OPEN_ADDRESS, holding
from tests.web.scored import scored

CONTROLS = "button:enabled, a[href], select, input"


def opened(page, url):
    page.goto(url)
    expect(page.locator("#section")).to_have_text("standby")
    return page


def done(show):
    """All that was done by hand, after the first standby."""
    kinds = ("section", "pause", "resume", "panic")
    return [event.get("section", event["event"]) for event in show.events if event["event"] in kinds]


def step(page, key, section):
    time.sleep(DOUBLE_PRESS_S)
    page.keyboard.press(key)
    expect(page.locator("#section")).to_have_text(section)


def test_pause_and_go_to_reach_the_gear_and_every_screen(venue, serve, new_page):
    show = serve(venue.setlist(), "--no-pd")
    page, other = opened(new_page("tablet", has_touch=True), show.url), opened(new_page("phone"), show.url)
    page.get_by_role("button", name="Pause").tap()
    show.wait_for("pause", by="page")
    expect(other.locator("#status")).to_have_text("Paused")

    page.get_by_role("button", name="Go to").tap()
    page.get_by_label("Pebble: outro").tap()  # only chosen
    page.get_by_label("Pebble: chorus").tap()
    page.get_by_role("button", name="Go to Pebble: chorus").tap()
    expect(other.locator("#section")).to_have_text("chorus")
    page.get_by_role("button", name="Go to").tap()
    page.get_by_label("Pebble: standby").tap()
    page.get_by_role("button", name="Go to Pebble: standby").tap()
    wait_until(lambda: venue.cues == [0, 2, 0])

    with holding(other.get_by_role("button", name="Resume")):
        expect(page.locator("#status")).not_to_have_text("Paused")
    with holding(page.locator("#forward")):
        expect(page.locator("#section")).to_have_text("verse")
    with holding(page.locator("#previous")):
        expect(page.locator("#section")).to_have_text("standby")
    with holding(page.locator("#panic")):
        expect(other.locator("#status")).to_have_text("Panic")
    wait_until(lambda: done(show) == ["pause", "chorus", "resume", "verse", "panic", "pause"])


def test_a_stray_touch_fires_nothing(venue, serve, new_page):
    show = serve(venue.setlist(), "--no-pd")
    page = opened(new_page("tablet", has_touch=True), show.url)

    def touch(*moments):
        """Each moment lists what the fingers are on. They come in one go, however busy the machine is."""
        fingers = [[[name, number] for number, name in enumerate(moment)] for moment in moments]
        page.evaluate(
            """(moments) => moments.forEach((fingers, moment) => fingers.forEach(([id, number]) => {
              const part = document.getElementById(id);
              const { x, y } = part.getBoundingClientRect();
              const how = { bubbles: true, pointerId: number + 2, isPrimary: !number, clientX: x + 9, clientY: y + 9 };
              part.dispatchEvent(new PointerEvent(moment ? "pointermove" : "pointerdown", how));
            }))""",
            fingers,
        )
        page.wait_for_timeout(600)  # longer than a hold
        page.dispatch_event("body", "pointercancel")

    for name in ("Next", "Previous", "Panic"):
        page.get_by_role("button", name=name).tap()
        expect(page.get_by_role("alert")).to_have_text(f'Hold "{name}" down for a moment')
    touch(["forward", "section"])  # a hand
    touch(["panic"], ["section"])  # a sleeve
    touch(["forward"])  # and a finger that means it
    expect(page.locator("#section")).to_have_text("verse")
    page.get_by_role("button", name="Pause").tap()
    page.get_by_role("button", name="Resume").tap()
    expect(page.get_by_role("alert")).to_have_text('Hold "Resume" down for a moment')
    # The show gets to the chorus while a slow network holds the press up: it must not go on to the outro.
    page.evaluate(
        """() => {
          const { send } = WebSocket.prototype;
          WebSocket.prototype.send = function (data) { window.deliver = () => send.call(this, data); };
        }"""
    )
    touch(["forward"])
    page.wait_for_function("() => window.deliver")
    venue.goto(show, "chorus")
    expect(page.locator("#section")).to_have_text("chorus")
    page.evaluate("deliver()")
    expect(page.get_by_role("alert")).to_contain_text("not done")
    assert done(show) == ["verse", "pause", "chorus"]


def test_the_keys_are_the_terminals_and_a_page_turner_steps_through_the_sections(venue, serve, page):
    show = serve(venue.setlist(pedal={"key": "b"}), "--no-pd")
    opened(page, show.url)
    step(page, "PageDown", "verse")
    step(page, "ArrowRight", "chorus")
    step(page, "ArrowUp", "verse")
    page.keyboard.down("n")
    expect(page.locator("#section")).to_have_text("chorus")
    time.sleep(DOUBLE_PRESS_S)
    page.keyboard.down("n")  # a foot that rests on it
    page.keyboard.up("n")
    page.get_by_role("button", name="Stage").click()  # the space bar must not press this again
    page.keyboard.press("Space")
    expect(page.locator("#status")).to_have_text("Paused")
    page.keyboard.press("b")
    show.wait_for("resume")
    page.keyboard.press("Escape")
    expect(page.locator("#status")).to_have_text("Panic")
    page.get_by_role("button", name="Go to").click()
    page.keyboard.press("Escape")  # closes it, and is no panic
    step(page, "p", "verse")
    wait_until(lambda: done(show)[4:] == ["pause", "resume", "panic", "pause", "verse"])
    assert done(show)[:4] == ["verse", "chorus", "verse", "chorus"]


def test_in_a_show_with_a_score_a_page_turner_never_fires_a_cue(pebble, tmp_path, serve, new_page, desk):
    show = serve(scored(pebble, tmp_path, {"name": "Bare"}), "--no-pd")
    laptop = opened(new_page(), show.url)
    expect(laptop.locator(".score-count")).to_have_text("1 / 3")
    expect(laptop.locator(".score-paper")).to_be_visible()  # beside the stage
    laptop.keyboard.press("PageDown")
    expect(laptop.locator(".score-count")).to_have_text("2 / 3")
    laptop.get_by_role("button", name="Stage").click()
    show.tell(desk, "goto", "Bare")
    expect(laptop.locator("#song")).to_have_text("Bare")
    laptop.keyboard.press("ArrowRight")
    laptop.keyboard.press("Space")
    show.wait_for("pause")
    assert done(show) == ["pause"]


def test_every_control_can_be_reached_and_worked_by_keyboard(pebble, tmp_path, serve, page):
    show = serve(scored(pebble, tmp_path), "--no-pd", web=f"{OPEN_ADDRESS}:0")
    opened(page, show.link())
    expect(page.locator(".score-paper")).to_be_visible()

    def tab_through():
        """Every control on the screen takes the focus in its turn, shows it, and has a name."""
        scope = page.locator("dialog[open]" if page.locator("dialog[open]").count() else "body")
        count = scope.evaluate(
            """(scope, selector) => {
              window.left = new Set([...scope.querySelectorAll(selector)].filter((each) => each.checkVisibility()));
              scope.addEventListener("focusin", ({ target: at }) => {
                if (getComputedStyle(at).outlineStyle !== "none" && (at.ariaLabel || at.innerText)) left.delete(at);
              });
              return left.size;
            }""",
            CONTROLS,
        )
        for _ in range(count + 4):
            page.keyboard.press("Tab")
        assert count >= 3 and page.evaluate("[...left].map((each) => each.outerHTML)") == []

    def press(name):
        page.get_by_role("button", name=name).first.press("Enter")

    for view in ("Both", "Score", "Hearing", "Stage"):
        press(view)
        tab_through()
    press("Go to")
    tab_through()
    press("Pebble: chorus")
    page.keyboard.press("Enter")
    expect(page.locator("#section")).to_have_text("chorus")
    for name, section in (("Next", "outro"), ("Previous", "chorus")):
        press(name)
        expect(page.locator("#section")).to_have_text(section)
    for name in ("Pause", "Resume", "Panic"):
        press(name)
    show.wait_for("panic")
    assert done(show)[:6] == ["chorus", "outro", "chorus", "pause", "resume", "panic"]
    press("More")
    tab_through()
    press("Other screens")
    expect(page.locator("#code")).to_be_visible()
    tab_through()
    press("Close")
    press("More")
    press("End the show")
    expect(page.locator("#status")).to_have_text("No show")
    tab_through()
    press("Start the show")
    expect(page.locator("#section")).to_be_visible()
    expect(page.locator("#section")).to_have_text("standby")
