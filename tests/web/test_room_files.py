"""What the rehearsal room does to the files, and what it refuses."""

import gzip
import json
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from bridge.setlist.load import load_setlist
from tests.setlist.editing.conftest import example
from tests.support.sheets import pdf
from tests.support.web import OPEN_ADDRESS
from tests.web.room import Room, order, resting, small_show

MEGABYTE = 1 << 20


@pytest.fixture
def setlist(tmp_path, desk):
    return small_show(tmp_path / "show", desk.port)


def listing(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_names_stay_text_and_undo_brings_a_song_back(serve, page, setlist):
    room, before = Room(page, resting(serve, setlist), "sections"), setlist.read_bytes()
    room.name_section(2, "<i>y</i>")
    for step in ("Cues", "Record", "Try", "Show"):
        room.step(step)
        expect(page.get_by_role("link", name=step).first).to_have_attribute("aria-current", "step")
        expect(page.locator("main")).to_contain_text("<b>x</b>")
        assert page.locator("b:text-is('x'), i:text-is('y')").count() == 0
    room.press("Settings of <b>x</b>")
    expect(room.dialog.get_by_role("heading")).to_have_text("<b>x</b>")
    room.press("Remove")
    expect(page.locator(".order b")).to_have_text(["Second"])
    room.press("Undo")
    expect(page.locator(".order b")).to_have_text(["<b>x</b>", "Second"])
    room.press("Undo")
    expect(room.notice).to_contain_text("Undone: name the section")
    assert setlist.read_bytes() == before


def test_labels_that_come_with_their_take_are_used(serve, page, setlist, tmp_path):
    room, take, labels = Room(page, resting(serve, setlist)), tmp_path / "01 Own.wav", tmp_path / "01 own.TXT"
    take.write_bytes((setlist.parent / "takes/pebble.wav").read_bytes())
    chooser = page.locator("input[type=file]")
    labels.write_text("Bring a capo.\n")
    chooser.set_input_files(labels)
    expect(room.notice).to_contain_text("together with their take")
    chooser.set_input_files([labels, take])
    expect(room.notice).to_contain_text('"01 own.TXT" was not used')
    labels.write_text("0.5\t0.5\tlow\n6\t6\thigh\n")
    chooser.set_input_files([labels, take])
    expect(page.locator(".region")).to_have_text(["low", "high"])
    assert [song.name for song in load_setlist(setlist).songs[2:]] == ["Own", "Own 2"]


def test_labels_replace_no_file_and_stay_in_the_folder(serve, setlist, tmp_path):
    (tmp_path / "outside.wav").touch()
    daemon, before = resting(serve, setlist), listing(setlist.parent)
    for take in ("takes/pebble.wav", "../outside.wav", "show.yaml"):
        assert daemon.request(f"/room/labels?name=a.txt&of={take}", "POST", b"1\t1\tmine\n").status == 400
    assert (listing(setlist.parent), (tmp_path / "outside.txt").exists()) == (before, False)


def test_an_editors_change_is_shown_and_never_overwritten(serve, page, setlist):
    room = Room(page, resting(serve, setlist), "cues")
    expect(room.button("desk /chorus")).to_be_visible()
    setlist.write_text(setlist.read_text().replace("/chorus", "chorus"))
    expect(page.locator(".cue .problem")).to_contain_text('"send" cannot be "chorus"')

    room.press("desk chorus")
    expect(room.field("OSC address")).to_have_attribute("aria-invalid", "true")
    room.field("OSC address").fill("/mine")
    setlist.write_text(theirs := setlist.read_text().replace("send: chorus", "send: /theirs"))
    room.press("Save")
    expect(room.notice).to_contain_text("changed meanwhile")
    expect(room.button("desk /theirs")).to_be_visible()
    assert setlist.read_text() == theirs


def test_a_mistake_stands_beside_its_field_and_is_not_saved(serve, page, setlist):
    room, before = Room(page, resting(serve, setlist), "cues"), setlist.read_text()
    room.press("Add a device")
    room.field("What is it?").select_option(label="Line 6 Helix")
    room.field("MIDI port").fill("Helix")
    room.field("Channel").fill("17")
    room.press("Save")
    beside = room.field("Channel").locator("xpath=following-sibling::*[1]")
    expect(beside).to_have_text('"channel" cannot be "17". Write a whole number from 1 to 16.')
    assert setlist.read_text() == before
    room.field("Channel").fill("2")
    room.save()
    room.press("Add an action to standby")
    room.field("For").select_option("helix")
    room.field("Preset").fill("12B")
    room.save()
    added = "  helix: {model: helix, midi: Helix, channel: 2}\n", "    standby:\n      - helix: {preset: 12B}\n"
    assert setlist.read_text() == before.replace("songs:", added[0] + "songs:").replace("    sec", added[1] + "    sec")


@pytest.mark.parametrize("name", ["band.yaml", "full-rig.yaml"])
def test_saving_a_form_untouched_changes_nothing(serve, page, tmp_path, name):
    show = example(tmp_path / "examples", name)
    room, before = Room(page, resting(serve, show.file), "cues"), show.files()
    expect(room.button("Audition standby")).to_be_visible()
    forms = page.locator("button.action, button.item").all()
    for form in forms:
        form.click()
        room.save()
    assert len(forms) > 10
    assert (show.files(), room.notice.inner_text()) == (before, "")


def test_editing_is_locked_during_a_show_until_it_is_unlocked(serve, page, setlist):
    daemon, before = serve(setlist, "--no-pd"), listing(setlist.parent)
    daemon.wait_for("ready")
    room = Room(page, daemon)
    expect(room.button("Record")).to_be_disabled()
    page.get_by_role("link", name="end it").click()
    expect(room.button("End the show")).to_be_enabled()
    expect(room.button("Move Second up")).to_be_disabled()
    revision = json.loads(daemon.request("/room/state").body)["revision"]
    move = {"do": "move_song", "with": {"song": 1, "to": 0}, "revision": revision}
    for name, body in (("edit", move), ("undo", {}), ("record", {"name": "A", "use": "song"})):
        assert order(daemon, name, **body)[0] == 409
    assert b"locked" in daemon.request("/room/upload?name=a.wav", "POST", b"RIFF").body
    assert listing(setlist.parent) == before

    room.press("Unlock")
    room.press("Move Second up")
    daemon.wait_for("reload")
    assert load_setlist(setlist).songs[0].name == "Second"
    assert order(daemon, "audition", song="Second", section="")[0] == 409

    for path in ("/show/end", "/show/start"):
        assert daemon.request(path, "POST").status == 200
    expect(room.button("Unlock")).to_be_visible()


def test_uploads_have_a_stated_limit_and_must_be_what_they_say(serve, page, setlist, tmp_path):
    daemon, before = resting(serve, setlist), listing(setlist.parent)
    room = Room(page, daemon)
    expect(page.locator(".drop")).to_contain_text("up to 500 MB")
    with (huge := tmp_path / "huge.wav").open("wb") as file:
        file.truncate(500 * MEGABYTE + 1)
    page.locator("input[type=file]").set_input_files(huge)
    expect(room.notice).to_contain_text('"huge.wav" is over 500 MB')

    def refusal(query, body, **headers):
        answer = daemon.request(f"/room/upload?{query}", "POST", body, headers)
        assert answer.status == 400
        return json.loads(answer.body)["problems"][0]["message"]

    assert "over 500 MB" in refusal("name=a.wav", b"", **{"Content-Length": str(500 * MEGABYTE + 1)})
    packed = gzip.compress(bytes(50 * MEGABYTE + 1), 1)
    assert "over 50 MB" in refusal("name=a.pdf&score-of=Second", packed, **{"Content-Encoding": "gzip"})
    assert refusal("name=a.wav", b"words").startswith('"a.wav": This is not audio')
    assert '"a.pdf"' in refusal("name=a.pdf&score-of=Second", b"words")
    assert "not a recording" in refusal("name=show.yaml", b"songs: []")
    assert listing(setlist.parent) == before

    (tmp_path / "part.pdf").write_bytes(pdf(2))
    room.step("Show")
    room.press("Settings of Second")
    room.dialog.locator("input[type=file]").set_input_files(tmp_path / "part.pdf")
    expect(room.notice).to_contain_text("was added")
    assert load_setlist(setlist).songs[1].score[0].files == ("scores/part.pdf",)


def test_no_path_leads_out_of_the_show(serve, setlist, tmp_path):
    folder, sound = setlist.parent, (setlist.parent / "takes/pebble.wav").read_bytes()
    (outside := tmp_path / "outside.wav").write_bytes(sound)
    (folder / "link.wav").symlink_to(outside)
    (folder / "up").symlink_to(tmp_path)
    daemon, text = resting(serve, setlist), setlist.read_text()
    assert daemon.request("/room/sound?file=takes/pebble.wav").body.startswith(b"RIFF")
    for path in ("../outside.wav", str(outside), "link.wav", "up/outside.wav", "show.yaml"):
        for route in ("sound", "waveform", "carried"):
            assert daemon.request(f"/room/{route}?file={quote(path)}").status == 400
        assert order(daemon, "add", file=path, name="A", use="song")[0] == 400
        assert order(daemon, "try", file=path)[0] == 400
    for name, kept in (("../../pebble.wav", "takes/pebble-2.wav"), (str(outside), "takes/outside.wav")):
        answer = daemon.request(f"/room/upload?name={quote(name)}", "POST", sound)
        assert json.loads(answer.body) == {"file": kept}
    (folder / "scores").symlink_to(tmp_path)
    assert b"outside the show" in daemon.request("/room/upload?name=a.pdf&score-of=Second", "POST", b"%PDF-").body
    assert ({file.name for file in tmp_path.iterdir()}, setlist.read_text()) == ({"show", "outside.wav"}, text)


def test_a_watch_only_link_cannot_use_it(serve, setlist):
    daemon, before = resting(serve, setlist, web=f"{OPEN_ADDRESS}:0"), listing(setlist.parent)
    full, watch = daemon.cookie("full"), daemon.cookie("watch")
    for path in ("/room", "/room/state", "/room/forms", "/room/sound?file=takes/pebble.wav"):
        assert [daemon.request(path, headers=headers).status for headers in (full, watch, {})] == [200, 403, 403]
    revision = json.loads(daemon.request("/room/state", headers=full).body)["revision"]
    edit = {"do": "remove_song", "with": {"song": 0}, "revision": revision}
    for name in ("edit", "undo", "lock", "record", "audition", "upload?name=a.wav"):
        assert order(daemon, name, watch, **edit)[0] == 403
    assert listing(setlist.parent) == before
    assert order(daemon, "edit", full, **edit)[0] == 200
