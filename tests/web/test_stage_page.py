"""What the stage page shows, in Chromium, while a real daemon runs, hangs, dies and comes back."""

import os
import signal
from itertools import groupby
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from bridge.ear.batch import analyse_file
from bridge.ear.frame import Frames
from tests.cli.command import variant
from tests.show.follower import datagram
from tests.support.jack import jack, wait_until  # noqa: F401 - the fixture
from tests.support.music import SHORT
from tests.support.processes import children, is_alive, on_linux
from tests.support.score import Performance
from tests.support.web import OPEN_ADDRESS, SIZES, holding

# Notes what is on the screen after each change, so that no moment depends on when the test looks.
WITNESS = """
window.seen = [];
new MutationObserver(() => {
  const $ = (id) => document.getElementById(id);
  if (!$("lights")?.firstChild?.checkVisibility()) return;
  const texts = ["status", "song", "section", "next", "countdown", "tempo"].map((id) => [id, $(id).textContent]);
  const values = ["map", "level"].map((id) => [id, Number($(id).ariaValueNow)]);
  seen.push({ ...Object.fromEntries([...texts, ...values]), down: $("lights").querySelectorAll(".down").length });
}).observe(document, { subtree: true, childList: true, attributes: true });
"""


def story(seen, key):
    return [value for value, _ in groupby(moment[key] for moment in seen)]


def shows(page, status, section=None):
    """With no section, nothing of the show may be on the screen."""
    expect(page.locator("#status")).to_have_text(status)
    if section is None:
        for part in ("#song", "#section", "#next", "#lights", "#level"):
            expect(page.locator(part)).to_be_hidden()
        expect(page.locator("#forward")).to_be_disabled()
    else:
        expect(page.locator("#section")).to_be_visible()
        expect(page.locator("#section")).to_have_text(section)


def test_the_page_follows_a_show_through_pd_and_loads_nothing_from_elsewhere(venue, night, serve, page, tmp_path):
    # With no setlist yet, the daemon waits. So the page is there before the first note.
    show, asked = serve(tmp_path, "--play", night[1]), []
    page.add_init_script(WITNESS)
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{show.url}static/stage.html")
    expect(page.locator("#problems")).to_contain_text("There is no show.yaml yet")
    venue.setlist()
    page.get_by_role("button", name="Start the show").click()
    show.finish()
    shows(page, "Stopped")

    seen = page.evaluate("seen")
    assert [name for name in story(seen, "section") if name in SHORT.form] == list(SHORT.form)
    assert venue.cues == [0, 1, 2, 3]
    chorus = [moment for moment in seen if (moment["section"], moment["status"]) == ("chorus", "Following")]
    assert {(moment["song"], moment["next"], moment["down"]) for moment in chorus} == {("Pebble", "outro", 0)}
    assert chorus[0]["map"] < 25 and chorus[-1]["map"] > 75
    counts = story(chorus, "countdown")
    assert counts.index("in 3 s") < counts.index("in 2 s") < counts.index("in 1 s")
    assert int(chorus[-1]["tempo"].removesuffix(" bpm")) == pytest.approx(120 * 1.08, rel=0.1)
    assert max(moment["level"] for moment in chorus) > -40
    assert all(url.startswith((show.url, "data:")) for url in asked)


def test_the_band_names_each_state_of_the_follower(venue, serve, page, tmp_path):
    strays = Performance("nylon").rest(1).play(SHORT, ["verse"]).improvise(20).write(tmp_path / "strays.wav")
    frames = [datagram(Frames(values)) for values in analyse_file(strays).values]
    show = serve(venue.setlist(), "--no-pd")
    page.add_init_script(WITNESS)
    page.goto(show.url)
    shows(page, "No input", "standby")
    venue.send_frames(show, frames)
    show.wait_for("status", status="lost")
    page.wait_for_function("() => seen.some((moment) => moment.status === 'Lost')")
    assert set(story(page.evaluate("seen"), "status")) == {"No input", "Waiting", "Following", "Unsure", "Lost"}


def test_the_lights_show_which_gear_is_down(venue, serve, page, jack):  # noqa: F811
    setlist = venue.setlist(devices={"amp": {"midi": "Helix"}}, pedal={"midi": "FS-6", "cc": 80})
    show = serve(setlist, "--no-pd")
    show.wait_for("idle")
    page.goto(f"{show.url}static/stage.html")
    expect(page.locator("#problems")).to_contain_text("Helix")
    expect(page.locator("#problems")).not_to_contain_text("--allow-missing")
    page.get_by_role("button", name="Start without it").click()
    lights = page.locator("#lights li")
    expect(lights).to_have_text(["Pd is down", "pedal is down", "desk works", "tablet works", "amp is down"])
    jack.device("Helix"), jack.pedal("FS-6"), venue.tablet.switch_off()
    expect(lights).to_have_text(["Pd is down", "pedal works", "desk works", "tablet is down", "amp works"])
    expect(page.locator("#troubles")).to_contain_text("tablet: ")


def test_a_tablet_finds_its_way_back_after_a_restart_and_shows_nothing_stale_meanwhile(venue, serve, new_page):
    setlist, page = venue.setlist(), new_page("tablet")
    show = serve(setlist, "--no-pd", web=f"{OPEN_ADDRESS}:0")
    page.goto(show.link())
    venue.goto(show, "chorus")
    page.locator("#pause").click()
    shows(page, "Paused", "chorus")
    page.evaluate("window.sameLoad = true")

    show.kill()
    shows(page, "No connection")
    page.keyboard.press("n")  # must not be kept for later
    expect(page.get_by_role("alert")).to_contain_text("not done")
    again = serve(setlist, "--no-pd", web=urlsplit(show.url).netloc)
    shows(page, "Paused", "chorus")
    with holding(page.locator("#pause")):
        again.wait_for("resume", by="page")
    assert page.evaluate("window.sameLoad") and again.of("section") == []

    again.finish(signal.SIGINT)
    shows(page, "Stopped")
    serve(setlist, "--no-pd", web=urlsplit(show.url).netloc)
    shows(page, "No input", "standby")


@on_linux
def test_a_daemon_or_server_that_hangs_or_dies_is_never_shown_as_live(venue, serve, page):
    show = serve(venue.setlist(), "--no-pd")
    page.goto(show.url)
    shows(page, "No input", "standby")
    show.process.send_signal(signal.SIGSTOP)
    try:
        shows(page, "Not answering")
        page.keyboard.press("n")
        expect(page.get_by_role("alert")).to_contain_text("not done")
        page.locator("#pause").click()
    finally:
        show.process.send_signal(signal.SIGCONT)
    shows(page, "Paused", "standby")

    (server,) = children(show.process.pid, "bridge.web.server")
    os.kill(server, signal.SIGSTOP)  # to the page, this is a network that has gone quiet
    try:
        shows(page, "No connection")
        venue.goto(show, "outro")
        wait_until(lambda: venue.cues == [0, 3])
    finally:
        os.kill(server, signal.SIGKILL)
    shows(page, "Paused", "outro")
    expect(page.locator("#troubles")).to_contain_text("The web server stopped")

    (server,) = children(show.process.pid, "bridge.web.server")
    show.kill()
    wait_until(lambda: not is_alive(server), "the server to go with its daemon")


def test_it_fits_each_screen_with_large_type_and_a_pause_turns_every_view_red(pebble, tmp_path, serve, new_page, desk):
    show = serve(variant(pebble, tmp_path, {"name": "The Long Ballad of the Lighthouse Keeper's Daughter"}), "--no-pd")
    show.tell(desk, "next")
    show.tell(desk, "pause")
    page = new_page()
    page.goto(show.url)
    shows(page, "Paused", "verse")
    for width, height in (*SIZES.values(), (844, 390), (360, 640)):
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        spilled = """(parts) => parts.filter((part) => {
          const [box, outer] = [part, part.closest(".fit, body")].map((each) => each.getBoundingClientRect());
          const over = [part.scrollWidth - part.clientWidth, box.right - outer.right, box.bottom - outer.bottom];
          return Math.max(...over) > 1;
        }).map((part) => part.id)"""
        assert page.locator("#song, #section, #next, #band, #controls button").evaluate_all(spilled) == [], width
        assert page.locator("#section").evaluate("text => parseFloat(getComputedStyle(text).fontSize)") >= 64, width
        for button in page.locator("#controls button").all():
            assert min(button.bounding_box()["width"], button.bounding_box()["height"]) >= 50, width
    for view in ("Score", "Hearing", "Stage"):
        page.get_by_role("button", name=view).click()
        expect(page.locator("#band")).to_be_in_viewport()
        expect(page.locator("body")).to_have_css("background-color", "rgb(51, 6, 11)")
        expect(page.get_by_role("button", name="Resume")).to_be_visible()


def test_the_screen_is_kept_awake_with_a_wake_lock_or_without(pebble, serve, new_page):
    show, laptop, tablet = serve(pebble, "--no-pd"), new_page(), new_page("tablet")
    tablet.add_init_script("delete Navigator.prototype.wakeLock")  # as by plain HTTP on a network
    for page in (laptop, tablet):
        page.goto(show.url)
        shows(page, "No input", "standby")
    laptop.get_by_label("More").click()
    expect(laptop.locator("#awake")).to_have_text("This screen is being kept awake.")
    tablet.wait_for_function(
        "() => { const film = document.querySelector('video'); return film.videoWidth && !film.paused }"
    )
    expect(tablet.locator("video")).to_be_in_viewport(ratio=1)  # Chrome stays awake only for one that it can see
