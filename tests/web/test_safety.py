"""Who is refused. One daemon is on loopback; the other is on an address that it takes for a network."""

import contextlib
import io
import json
import os
import re
import shutil
import stat
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from urllib.parse import quote, urlsplit

import pytest
import segno
from PIL import Image
from playwright.sync_api import expect

from bridge.web.host import Host
from bridge.web.pipe import Settings
from bridge.web.server import make_app
from tests.cli.command import variant
from tests.support.web import OPEN_ADDRESS, Served, holding

FOREIGN = "stranger.invalid"  # only ever the text of a header
MARKUP = "<b>x</b>"
COMMANDS = [{"do": what} for what in ("pause", "toggle", "resume", "next", "previous", "panic")]
COMMANDS.append({"do": "goto", "song": MARKUP, "section": "outro"})


@contextlib.contextmanager
def started(pebble, parent, web):
    (folder := parent / "show").mkdir()
    setlist = variant(pebble, folder, {"name": MARKUP}, name=MARKUP, devices={MARKUP: {"osc": "127.0.0.1:9"}})
    with Served(setlist, "--no-pd", web=web) as show:
        show.folder = folder
        show.wait_for("ready")
        yield show


@pytest.fixture(scope="module")
def local(pebble, tmp_path_factory):
    with started(pebble, tmp_path_factory.mktemp("local"), "0") as show:
        yield show


@pytest.fixture(scope="module")
def shared(pebble, tmp_path_factory):
    with started(pebble, tmp_path_factory.mktemp("shared"), f"{OPEN_ADDRESS}:0") as show:
        yield show


@pytest.fixture(scope="module")
def routes(tmp_path_factory):
    """Every method and path that the server has, so that a new route is covered too."""
    app = make_app(Host(Settings(tmp_path_factory.mktemp("routes") / "show.yaml", "", 0, -1), lambda _: None))
    paths = {(route.method, route.resource.canonical) for route in app.router.routes()}
    found = sorted(
        (method, re.sub(r"{\w+}", "0", path).replace("/static", "/static/link.js")) for method, path in paths
    )
    assert {("GET", "/"), ("POST", "/show/end"), ("GET", "/score/0"), ("POST", "/room/edit")} <= set(found)
    return found


def assert_untouched(show, headers=None):
    """A go-to that fits nothing follows the same path as any command before it, and leaves only a warning."""
    mark = f"mark {len(show.events)}"
    with show.socket(headers) as line:
        line.send({"do": "goto", "song": mark})
        while mark not in line.wait_for("warning")["message"]:
            pass
    show.wait_for("warning", message=f'Go-to ignored. The setlist has no song "{mark}".')
    assert [event for event in show.events if event["event"] in ("pause", "section", "panic", "stop")] == []


def test_the_page_is_on_loopback_unless_an_address_is_given(local):
    assert urlsplit(local.url).hostname == "127.0.0.1" and local.wait_for("web")["links"] is None
    assert local.request("/", headers={"Host": f"localhost:{urlsplit(local.url).port}"}).status == 200


@pytest.mark.parametrize("host", [FOREIGN + ":{}", "127.0.0.1." + FOREIGN + ":{}", "localhost.:{}", "127.0.0.1:1", ""])
def test_a_foreign_host_is_refused_everywhere(local, routes, host):
    host = host.format(urlsplit(local.url).port)
    headers = {"Host": host, "Origin": f"http://{host}"}  # as after a name is pointed at this computer
    assert {local.request(path, method, headers=headers).status for method, path in routes} == {403}
    with local.socket(headers) as line:
        assert line.status == 403
    assert_untouched(local)


@pytest.mark.parametrize("origin", [f"http://{FOREIGN}", "null", "http://127.0.0.1:1", "{}." + FOREIGN])
def test_a_foreign_origin_is_refused_everywhere_even_with_the_secret(local, shared, routes, origin):
    for show, cookie in ((local, {}), (shared, shared.cookie())):
        ours = show.url.rstrip("/")
        headers = {"Origin": origin.format(ours), **cookie}
        assert {show.request(path, method, headers=headers).status for method, path in routes} == {403}
        with show.socket(headers) as foreign, show.socket({"Origin": ours, **cookie}) as own:
            assert (foreign.status, own.status) == (403, 101)
        assert_untouched(show, cookie)


def test_another_web_page_can_neither_fire_a_cue_nor_frame_the_stage(local, page, tmp_path):
    (tmp_path / "index.html").write_text('<link rel="icon" href="data:,">')
    page.allowed_errors += ["403", "frame-ancestors", "ERR_BLOCKED_BY_RESPONSE"]
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as other:
        other.timeout = 90
        threading.Thread(target=other.handle_request).start()
        page.goto(f"http://127.0.0.1:{other.server_port}/")
    opened = page.evaluate(
        """async (url) => {
          await fetch(url + "show/end", { method: "POST", mode: "no-cors" }).catch(() => {});
          const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { src: url }));
          await new Promise((done) => (frame.onload = done));
          const socket = new WebSocket(url.replace("http", "ws") + "socket");
          return new Promise((done) => Object.assign(socket, { onopen: () => done(true), onclose: () => done(false) }));
        }""",
        local.url,
    )
    assert not opened
    assert page.frames[1].locator("#panic").count() == 0
    assert_untouched(local)


@pytest.mark.parametrize("key", [None, "", "A" * 22, "%C3%A9"])
def test_a_missing_or_wrong_secret_is_refused_everywhere(shared, routes, key):
    headers = {} if key is None else {"Cookie": shared.cookie()["Cookie"].partition("=")[0] + f"={key}"}
    assert {shared.request(path, method, headers=headers).status for method, path in routes} == {403}
    assert shared.request(f"/?key={key}").status == 403
    with shared.socket(headers) as line:
        assert line.status == 403
    assert_untouched(shared, shared.cookie())


def test_a_watch_only_link_sees_the_show_and_can_change_nothing(shared, routes):
    cookie = shared.cookie("watch")
    with shared.socket(cookie) as line:
        assert line.wait_for("standby")["song"] == MARKUP
        for command in COMMANDS:
            line.send(command)
            assert line.wait_for("ignored")["message"] == "This link only watches the show."
    barred = [(method, path) for method, path in routes if method == "POST" or path.startswith(("/room", "/links"))]
    assert {shared.request(path, method, headers=cookie).status for method, path in barred} == {403}
    for disguised in ("/%6cinks", "//links", "/static/../links", "/%72oom/state"):
        assert shared.request(disguised, headers=cookie).status in (403, 404)
    assert_untouched(shared, shared.cookie())


def test_a_watching_screen_has_no_controls_and_keeps_the_secret_out_of_sight(shared, page):
    page.goto(shared.link("watch"))
    expect(page.locator("#song")).to_have_text(MARKUP)
    assert (page.url, page.evaluate("document.cookie")) == (shared.url, "")
    page.keyboard.press("n")
    page.get_by_label("More").click()
    names = [" ".join(text.split()) for text in page.locator("button:visible, a:visible").all_inner_texts()]
    assert sorted(filter(None, names)) == ["Close", "Full screen", "Hearing", "Score", "Stage"]
    assert_untouched(shared, shared.cookie())


def test_the_secrets_are_in_no_event_or_log_and_only_their_owner_can_read_them(shared):
    kept = Path(shared.wait_for("web")["links"])
    assert os.name != "posix" or stat.S_IMODE(kept.stat().st_mode) == 0o600
    told = json.dumps(shared.events).encode() + Path(shared.wait_for("ready")["log"]).read_bytes()
    assert not any(shared.link(role).partition("key=")[2].encode() in told for role in ("full", "watch"))


def test_a_path_outside_the_show_is_refused(local, night):
    private = Path(shutil.copy(night[1], local.folder.parent / "private.wav"))
    shutil.copy(private, local.folder / "own.wav")
    (local.folder / "link.wav").symlink_to(private)
    assert [local.request(path).status for path in ("/static/link.js", "/room/sound?file=own.wav")] == [200, 200]
    climbs = [up * 12 + str(private).lstrip("/") for up in ("../", "%2e%2e/", "..%2f", "..%5c")]
    paths = [f"/static/{end}" for end in (*climbs, str(private), "../guard.py", "%2e%2e/guard.py", "", "stage/")]
    paths += ["/../private.wav", "/show.yaml", "/score/0/0/../../../../private.wav"]
    for file in ("../private.wav", str(private), "link.wav"):
        paths += [f"/room/{route}?file={quote(file, safe='')}" for route in ("sound", "waveform")]
    for path in paths:
        assert local.request(path).status in (400, 403, 404), path


def test_names_stay_text(local, page):
    page.goto(local.url)
    expect(page.locator("#song")).to_have_text(MARKUP)
    expect(page.locator("#lights")).to_contain_text(MARKUP)
    assert page.title().endswith(MARKUP)
    with local.socket() as line:
        line.send({"do": "goto", "song": MARKUP, "section": "<b>y</b>"})
        expect(page.locator("#troubles")).to_contain_text('"<b>x</b>" has no section "<b>y</b>"')
    page.get_by_role("button", name="Go to").click()
    page.get_by_label(f"{MARKUP}: chorus").click()
    expect(page.locator("#songs h3")).to_have_text(f"1. {MARKUP}")
    expect(page.locator("#go")).to_have_text(f"Go to {MARKUP}: chorus")
    assert page.locator("b", has_text=re.compile("^[xy]$")).count() == 0


def test_a_command_that_is_malformed_or_late_is_answered_and_not_done(local):
    junk = [
        "",
        "{",
        "[]",
        "[" * 3000,
        {},
        {"do": ["next"]},
        {"do": "goto"},
        {"do": "goto", "song": MARKUP, "section": 1},
    ]
    with local.socket() as line:
        clock = line.wait_for("hello")["clock"]
        for command in junk:
            line.send(command)
            assert line.wait_for("ignored")
        line.send({"do": "next", "clock": clock - 10})
        assert "too late" in line.wait_for("ignored")["message"]
        line.send({"do": "next", "from": [MARKUP, "verse"]})
        assert "moved on" in line.wait_for("ignored")["message"]
        line.send({"do": "next", "padding": "x" * 5000})
        assert line.wait_for("section") is None
    assert_untouched(local)


def test_each_link_is_shown_as_a_qr_code_and_renewing_shuts_the_old_ones_out(pebble, serve, new_page):
    show = serve(pebble, "--no-pd", web=f"{OPEN_ADDRESS}:0")
    player, band, old = new_page(), new_page("phone"), show.cookie()
    band.goto(show.link("watch"))
    expect(band.locator("#song")).to_have_text("Pebble")
    player.goto(show.link())
    player.get_by_label("More").click()
    player.get_by_role("button", name="Other screens").click()
    expect(player.locator("#secret-link")).to_have_text(show.link("watch"))  # first, as the audience may be looking
    for role, name in (("full", "Full control"), ("watch", "Watch only")):
        player.get_by_role("button", name=name).click()
        player.locator("#code").evaluate("image => image.decode()")
        wanted = [[bool(dark) for dark in row] for row in segno.make_qr(show.link(role)).matrix_iter()]
        picture = Image.open(io.BytesIO(player.locator("#code").screenshot())).convert("L")
        seen = picture.resize((len(wanted), len(wanted)), Image.NEAREST)
        assert [[seen.getpixel((x, y)) < 128 for x in range(seen.width)] for y in range(seen.height)] == wanted

    with holding(player.locator("#renew")):
        expect(band.locator("#status")).to_have_text("Shut out")
    expect(band.locator("#song")).to_be_hidden()
    assert show.request("/", headers=old).status == 403
    expect(player.locator("#secret-link")).to_have_text(show.link("watch"))
    expect(player.locator("#pause")).to_be_enabled()
    band.goto(show.link("watch"))
    expect(band.locator("#song")).to_have_text("Pebble")
