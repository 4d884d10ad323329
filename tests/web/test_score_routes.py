import json

import pytest

from tests.cli.command import events_of, stagebridge
from tests.support.sheets import colour_at, pdf, picture
from tests.support.web import OPEN_ADDRESS, Served
from tests.web.scored import LYRICS, scored

PRIVATE = "not for the band"
UNSHOWN = {"up": "../own.txt", "link": "link.txt", "hidden": ".own.txt", "setlist": "show.yaml", "torn": "torn.pdf"}


@pytest.fixture(scope="module")
def show(pebble, tmp_path_factory):
    outside = tmp_path_factory.mktemp("home")
    folder = outside / "show"
    setlist = scored(pebble, folder, {"name": "Odd", "score": UNSHOWN}, {"name": "Swap", "score": "swap.png"})
    for file in (outside / "own.txt", folder / ".own.txt", folder / "unnamed.txt"):
        file.write_text(PRIVATE)
    (folder / "link.txt").symlink_to(outside / "own.txt")
    (folder / "torn.pdf").write_bytes(pdf(2)[:200])
    with Served(setlist, "--no-pd", web=f"{OPEN_ADDRESS}:0") as served:
        served.wait_for("standby")
        served.setlist = setlist
        served.get = lambda path, role="full": served.request(path, headers=served.cookie(role))
        yield served


def parts(show, song, role="full"):
    return json.loads(show.get(f"/score/{song}", role).body)["parts"]


def test_a_watcher_gets_every_page_of_every_part(show):
    guitar, keys, lyrics = parts(show, 0, "watch")
    colours = [colour_at(show.get(page["picture"], "watch").body) for page in guitar["pages"] + keys["pages"]]
    assert colours == ["red", "lime", "blue", "yellow", "blue"]
    assert lyrics["pages"][2] == {"lines": [{"text": "Outro", "heading": True}, {"text": "and gone", "heading": False}]}


@pytest.mark.parametrize("path", ["/score", "/score/0", "/score/0/0/1"])
def test_a_score_needs_the_secret_and_this_host_and_origin(show, path):
    strangers = [{}, {**show.cookie(), "Host": "example.com"}, {**show.cookie(), "Origin": "http://example.com"}]
    assert [show.request(path, headers=headers).status for headers in strangers] == [403] * 3
    assert show.get(path).status == 200


@pytest.mark.parametrize(
    "path",
    [
        *("3", "-1", "0/3/1", "0/0/0", "0/0/4", "0/2/1", "0/0/1?v=old", "9" * 5000),
        *("guitar.pdf", "unnamed.txt", "0/0/unnamed.txt", "../own.txt", "0/0/..%2F..%2Fown.txt", "%2e%2e/show.yaml"),
        *(f"1/{part}/1" for part in range(len(UNSHOWN))),
    ],
    ids=lambda path: path[:30],
)
def test_nothing_else_is_given_out(show, path):
    answer = show.get(f"/score/{path}")
    assert answer.status == 404 and PRIVATE.encode() not in answer.body


def test_the_player_is_told_why_a_part_is_not_shown_and_a_watcher_learns_no_path(show):
    reasons = ["outside the show's folder", "outside the show's folder", "hidden", "not a PDF", "damaged"]
    for part, reason in zip(parts(show, 1), reasons, strict=True):
        assert reason in part["problem"] and part["pages"] == []
    watched = show.get("/score/1", "watch").body.decode()
    assert watched.count("cannot be shown") == len(UNSHOWN) and "own.txt" not in watched and "/" not in watched


def test_a_replaced_file_gets_a_new_address_unless_it_now_leads_outside(show):
    file, addresses = show.setlist.with_name("swap.png"), []
    for colour in ("red", "lime"):
        file.write_bytes(picture(colour))
        addresses.append(parts(show, 2)[0]["pages"][0]["picture"])
        assert colour_at(show.get(addresses[-1]).body) == colour
    assert show.get(addresses[0]).status == 404
    file.symlink_to(file.rename(file.parent.parent / "photo.png"))
    assert [show.get(address).status for address in (addresses[1], "/score/2/0/1")] == [404, 404]


def test_check_tells_each_bad_score_with_its_line_beside_other_mistakes(pebble, tmp_path):
    setlist = scored(pebble, tmp_path)
    (tmp_path / "guitar.pdf").write_bytes(pdf(2))
    (tmp_path / "words.txt").unlink()
    text = setlist.read_text()
    lines = [text[: text.index(words)].count("\n") + 1 for words in ("page: 3", "words.txt")]
    for more, count in (("", 2), ("nmae: Friday\n", 3)):
        setlist.write_text(text + more)
        done = stagebridge("check", setlist)
        assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (1, "", count)
        assert f'{setlist}:{lines[0]}: The part "guitar" of "Pebble" has 2 pages, so no page 3.' in done.stderr
        assert f'{setlist}:{lines[1]}: The score "words.txt" does not exist.' in done.stderr


def test_check_warns_of_lyrics_that_no_section_turns_to(pebble, tmp_path):
    setlist = scored(pebble, tmp_path)
    (tmp_path / "words.txt").write_text(LYRICS.replace("Outro", "Outor"))
    warnings = events_of(stagebridge("check", setlist, "--json"), "warning")
    assert sum('No section turns to "Outor"' in warning["message"] for warning in warnings) == 1
