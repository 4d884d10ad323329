import asyncio
import base64
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import soundfile
from aiohttp import web
from playwright.sync_api import expect

from bridge.ear.samples import SAMPLE_RATE
from bridge.web import hearing
from bridge.web.host import HEARING, HOST, Host
from bridge.web.pipe import Phase, Settings
from tests.show.scripted import setlist
from tests.support.synth import RATE
from tests.support.tones import hz_of, pluck

# Whether the spectrogram has a loud note's yellow, or the cost curve a valley's green.
PAINTED = """(name) => {
  const canvas = document.querySelector(`.hearing-${name} canvas`);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const passes = {
    sound: (r, g, b) => r > 230 && g > 200 && b < 170,
    costs: (r, g, b) => g > 150 && r < 70 && b < 120,
  };
  return data.some((_, at) => at % 4 === 0 && passes[name](...data.subarray(at, at + 3)));
}"""
# The needle's place and the advice for each reading, in a view of its own.
SHOWN = """async (readings) => {
  const [view, told] = [document.createElement("div"), {}];
  const link = { live: true, want() {}, on: (name, tell) => (told[name] = tell) };
  (await import("/static/hearing.js")).mount(view, link).show(true);
  return readings.map(([cents, verdict]) => {
    told.hearing({ levels: "", low: 28, high: 100, bands: 217, note: "A2", cents, verdict });
    return [view.querySelector(".hearing-needle").style.left, view.querySelector(".hearing-advice").textContent];
  });
}"""


def test_the_view_shows_what_pd_hears_and_asks_for_it_only_while_it_is_open(pebble, night, tmp_path, serve, new_page):
    note = pluck(hz_of(45, -25), 3, rate=RATE)
    chord = sum(pluck(hz_of(pitch), 3, seed=pitch, rate=RATE) for pitch in (40, 47, 52, 55, 59, 64)) / 3
    # Round and round, so that a slow machine gets another chance at each reading.
    soundfile.write(
        sound := tmp_path / "a.wav", np.tile(np.concatenate([note, note, chord, night[0].audio()]), 9), RATE
    )
    page, kinds = new_page("phone"), []
    page.on("websocket", lambda line: line.on("framereceived", lambda text: kinds.append(json.loads(text)["event"])))

    def next_second():
        start = len(kinds)
        while kinds[start:].count("position") < 5:
            page.wait_for_timeout(50)
        return set(kinds[start:])

    page.goto(serve(pebble, "--play", sound).url)
    assert not next_second() & {"hearing", "costs"}
    page.get_by_role("button", name="Hearing").press("Enter")
    page.wait_for_function("() => /A2(2[3-7]) cents flat/.test(document.querySelector('.hearing-reading').textContent)")
    page.wait_for_function(PAINTED, arg="sound", polling=200)
    page.wait_for_function("() => document.querySelector('.hearing-name').textContent === 'Em'")
    expect(page.locator(".hearing li").first).to_contain_text("verse Pebble")
    expect(page.locator(".hearing-costs h3")).to_have_text("Cost along Pebble")
    page.wait_for_function(PAINTED, arg="costs", polling=200)  # a valley under the threshold

    page.get_by_role("button", name="Stage").press("Enter")
    assert any(not next_second() & {"hearing", "costs"} for _ in range(10))


def test_the_view_says_why_it_has_no_sound_and_is_wiped_with_the_daemon(pebble, serve, page):
    show = serve(pebble, "--no-pd")
    page.goto(f"{show.url}#hearing")
    expect(page.locator(".hearing-sound")).to_contain_text("No sound is coming from Pd")
    expect(page.locator(".hearing-costs h3")).to_have_text("Cost along Pebble")
    show.kill()
    expect(page.locator(".hearing-costs h3")).to_have_text("Cost along the song")
    expect(page.locator(".hearing-sound")).to_contain_text("Nothing is coming")


def test_a_note_is_brightest_in_its_own_band_and_hiss_stays_dark():
    def levels(sound):
        heard = hearing.Ears().hear(sound.astype(np.float32))
        return np.frombuffer(base64.b64decode(heard["levels"]), np.uint8).reshape(-1, heard["bands"])

    tone = levels(0.1 * np.sin(2 * np.pi * hz_of(60) * np.arange(SAMPLE_RATE // 2) / SAMPLE_RATE))[-1]
    assert (np.linspace(hearing.LOW, hearing.HIGH, len(tone))[tone.argmax()], tone.max() > 250) == (60, True)
    assert levels(np.random.default_rng(0).normal(0, 1e-4, SAMPLE_RATE // 2)).max() < 20


def test_in_tune_means_what_it_does_in_the_terminal():
    def verdict(cents):
        return hearing.Ears().hear(pluck(hz_of(45, cents), 0.6).astype(np.float32))["verdict"]

    assert [verdict(cents) for cents in (-4, 1, 4)] == ["flat", "in tune", "sharp"]


def test_the_needle_stays_on_its_dial_and_the_words_follow_the_verdict(pebble, serve, page):
    page.goto(serve(pebble, "--no-pd").url)
    readings = [(53, "sharp"), (-53, "flat"), (4, "sharp"), (3, "in tune")]
    assert page.evaluate(SHOWN, readings) == [
        ["100%", "53 cents sharp: tune down"],
        ["0%", "53 cents flat: tune up"],
        ["54%", "4 cents sharp: tune down"],
        ["53%", "In tune"],
    ]


class Screen:
    role = "watch"

    def __init__(self):
        self.topics = set()

    def put(self, text):
        pass


def test_no_sound_is_read_until_a_screen_asks(tmp_path, monkeypatch):
    reads, screen = [], Screen()
    monkeypatch.setattr(hearing.Listener, "listen", lambda _: reads.append(set(screen.topics)))
    monkeypatch.setattr(hearing, "IDLE_S", 0.001)

    async def watch():
        app = web.Application()
        host = app[HOST] = Host(Settings(tmp_path / "show.yaml", "127.0.0.1", 0, -1), lambda _: None)
        host.take(("phase", Phase("running", setlist())))
        host.join(screen)
        hearing.add_routes(app)
        await (runner := web.AppRunner(app)).setup()
        await asyncio.sleep(0.1)
        screen.topics = {HEARING}
        while not reads:
            await asyncio.sleep(0.01)
        await runner.cleanup()

    with ThreadPoolExecutor(1) as thread:  # Playwright may hold this thread's loop
        thread.submit(asyncio.run, watch()).result()
    assert reads[0] == {HEARING}


def test_a_new_server_listens_where_pd_still_sends_if_it_can():
    first = hearing.Listener()
    beside = hearing.Listener(first.samples.port)
    first.samples.close(), beside.samples.close()
    after = hearing.Listener(first.samples.port)
    after.samples.close()
    assert after.samples.port == first.samples.port != beside.samples.port
