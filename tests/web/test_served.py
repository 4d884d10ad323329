"""`--web` on the command line, and screens that do not keep up."""

import json
import os
import re
import socket
import subprocess

import pytest
import segno
from playwright.sync_api import expect

from bridge.cli.main import main
from bridge.cli.setlist_path import setlist_in
from bridge.web.links import keep_links, kept_links, links_file
from tests.cli.command import COMMAND, TIMEOUT_S, variant
from tests.support.web import OPEN_ADDRESS, holding

URL = "http://127.0.0.2:8080/"


def test_a_folder_stands_for_its_only_setlist(tmp_path, capsys):
    assert setlist_in(tmp_path) == tmp_path / "show.yaml"
    (tmp_path / "rig.yaml").write_text("desk: {osc: 9000}\n")
    (tmp_path / "friday.yaml").write_text("name: Friday\nsongs: []\n")
    assert setlist_in(tmp_path) == tmp_path / "friday.yaml"
    (tmp_path / "sunday.yml").write_text("songs: []\n")
    assert main(["run", str(tmp_path), "--web", "0"]) == 1
    assert "more than one setlist (friday.yaml, sunday.yml)" in capsys.readouterr().err


def test_a_missing_folder_and_a_port_in_use_are_told_in_a_sentence(tmp_path, capsys, monkeypatch):
    assert main(["run", str(tmp_path / "nowhere"), "--web", "0"]) == 1
    assert "Make the folder first" in capsys.readouterr().err
    monkeypatch.setattr("bridge.web.address.FREED_S", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["run", str(tmp_path), "--web", str(taken.getsockname()[1])]) == 1
    assert "is in use" in capsys.readouterr().err


@pytest.mark.parametrize(
    "damage", ["", "[]", '{"full": 1}', json.dumps(dict.fromkeys(["full", "watch"], "?key=" + "A" * 22))]
)
def test_links_are_kept_and_damaged_ones_are_replaced(damage):
    keep_links(first := kept_links(URL))
    assert kept_links("http://127.0.0.3:8080/").keys == first.keys
    links_file().write_text(damage)
    assert len({*first.keys.values(), *kept_links(URL).keys.values(), "A" * 22}) == 5


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_the_secret_link_as_a_qr_code(tmp_path):
    screen, terminal = os.openpty()
    call = [*COMMAND, "run", str(tmp_path), "--web", f"{OPEN_ADDRESS}:0"]
    with subprocess.Popen(
        call, stdin=subprocess.DEVNULL, stdout=terminal, env={**os.environ, "PYTHONUTF8": "1"}
    ) as show:
        os.close(terminal)
        with open(screen, encoding="utf-8") as lines:
            try:
                said = []
                while "no show" not in (line := next(lines)):
                    said.append(re.sub("\x1b.*?m|\n", "", line))
            finally:
                show.terminate()
                show.wait(TIMEOUT_S)
    links = json.loads(links_file().read_text())
    assert set(links.values()) <= set(said) and show.returncode == 0
    rows = [line for line in said if "█" in line or "▀" in line]
    drawn = [[mark not in light for mark in row] for row in rows for light in ("█▀", "█▄")]
    wanted = [[bool(dark) for dark in row] for row in segno.make_qr(links["full"]).matrix_iter(border=2)]
    assert drawn[: len(wanted)] == wanted


def test_a_frozen_screen_is_dropped_while_cues_and_other_screens_go_on(pebble, tmp_path, serve, venue):
    bulk = [{"desk": {"send": "/text", "args": ["x" * 1000, number]}} for number in range(100)]
    devices = {"desk": {"osc": venue.desk.address}}
    show = serve(variant(pebble, tmp_path, {"sections": {"verse": bulk, "chorus": bulk}}, devices=devices), "--no-pd")
    with show.socket() as frozen, show.socket() as lively:
        for section in ["verse", "chorus"] * 10:  # two megabytes of events
            venue.goto(show, section)
            assert lively.wait_for("section")["section"] == section
        venue.goto(show, "outro")
        assert lively.wait_for("section")["section"] == "outro"
        assert len(list(iter(lambda: frozen.wait_for("section"), None))) < 10
    with show.socket() as thawed:
        assert thawed.wait_for("section")["section"] == "outro"


def test_the_demo_waits_for_its_page_and_shows_the_score_beside_the_stage(page, tmp_path):
    call = [*COMMAND, "demo", "--web", "0"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(call, cwd=tmp_path, encoding="utf-8", **pipes) as demo:
        try:
            page.goto(next(line for line in demo.stdout if "http://" in line).split()[-1])
            expect(page.locator("#status")).to_have_text("Following")
            expect(page.locator("#song")).to_have_text("Harbour")
            expect(page.locator(".score-paper img").first).to_be_visible()
            assert page.request.get(f"{page.url}room").status == 404  # the installed demo is not for editing
            page.get_by_label("More").click()
            page.allowed_errors.append("net::ERR_")  # pages of the score may still be on their way
            with page.expect_response("**/show/end"), holding(page.locator("#end")):
                assert (demo.communicate(timeout=TIMEOUT_S)[1], demo.returncode) == ("", 0)
        finally:
            demo.terminate()
    expect(page.locator("#status")).to_have_text("Stopped")
