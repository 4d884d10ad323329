"""The rehearsal room's five steps, in real Chromium."""

import pytest
from playwright.sync_api import expect

from bridge.setlist.load import load_setlist
from tests.support.music import SHORT, STRANGER, take
from tests.support.sheets import pdf
from tests.web.room import Room, resting, small_show, starts


def test_from_an_empty_folder_to_a_cue_at_the_desk(tmp_path, serve, page, desk, night):
    (folder := tmp_path / "friday").mkdir()
    rehearsal, setlist = take(SHORT), folder / "show.yaml"
    _, chorus_s, outro_s = (played.start_s for played in rehearsal.sections)
    daemon = serve(folder, "--play", night[1])
    room = Room(page, daemon)

    # 1: two files, of which the second is the song that will be played.
    other = take(STRANGER, order=["a 1"]).write(tmp_path / "other.flac")
    page.locator("input[type=file]").set_input_files(other)
    expect(room.handles.first).to_be_visible()
    room.step("Record")
    room.drop(rehearsal.write(tmp_path / "take.wav"), "01 pebble.wav")
    expect(room.button("Pebble")).to_have_attribute("aria-pressed", "true")

    # 2: whatever was proposed, the player has the last word.
    expect(room.handles.first).to_be_visible()
    if room.handles.count() > 1:
        room.press("Clear all")
    for count, time_s in enumerate((chorus_s + 1, outro_s), 1):
        expect(room.handles).to_have_count(count)
        page.mouse.click(*room.point_at(time_s))
        room.press("Split here")
    expect(room.handles).to_have_count(3)
    page.mouse.move(*room.point_at(chorus_s + 1))
    page.mouse.down()
    page.mouse.move(*room.point_at(chorus_s), steps=3)
    page.mouse.up()
    for number, name in enumerate(("low", "high", "home"), 1):
        room.name_section(number, name)
    assert starts(setlist, 1) == pytest.approx({"low": 0.5, "high": chorus_s, "home": outro_s}, abs=0.15)

    # 3
    room.step("Cues")
    room.press("Add a device")
    room.field("What is it?").select_option(label="Any OSC device")
    room.field("Address").fill(f"127.0.0.1:{desk.port}")
    room.save()
    room.press("Add an action to high")
    room.field("OSC address").fill("/lights")
    room.field("Values").fill("2, amber")
    room.save()
    room.press("Audition high")
    assert desk.receive() == ("/lights", 2, "amber")
    expect(page.get_by_text("Sent to desk.")).to_be_visible()

    # 4
    room.step("Try")
    page.locator("input[type=file]").set_input_files(night[1])
    expect(page.locator(".verdict")).to_have_text("3 cues fired, and none was missed.")
    fired = page.locator(".fired").nth(1)
    expect(fired).to_contain_text("desk /lights, 2, amber")
    shown_s = float(fired.locator(".time").inner_text().removeprefix("0:"))
    assert shown_s == pytest.approx(night[0].sections[1].start_s, abs=0.4)
    assert desk.received() == []

    # 5
    room.step("Show")
    page.locator(".order li").last.drag_to(page.locator(".order li").first)
    expect(page.locator(".order b")).to_have_text(["Pebble", "Other"])
    room.press("Start the show")
    page.wait_for_url(daemon.url)
    assert desk.receive() == ("/lights", 2, "amber")
    assert daemon.wait_for("standby")["song"] == "Pebble"
    assert daemon.wait_for("section", section="high")["how"] == "turn"


def test_a_further_take_needs_no_labels_and_another_song_is_refused(tmp_path, serve, page, desk, night):
    setlist = small_show(tmp_path / "show", desk.port)
    room = Room(page, resting(serve, setlist))
    page.get_by_label("This take is").select_option("<b>x</b>")
    room.drop(take(STRANGER, order=["b 1"]).write(tmp_path / "other.wav"), "other.wav")
    expect(room.notice).to_contain_text("was not found in it")
    room.drop(night[1], "live.wav")
    expect(room.notice).to_contain_text("has another take")
    assert [(t.file.name, len(t.labels)) for t in load_setlist(setlist).songs[0].takes] == [
        ("pebble.wav", 3),
        ("live.wav", 0),
    ]
    room.step("Sections")
    page.get_by_label("Take", exact=True).select_option("1")
    expect(page.locator(".region")).to_have_text(["verse", "chorus", "outro"])


def test_fewer_and_more_sections_can_be_asked_for(tmp_path, serve, page, desk):
    setlist = small_show(tmp_path / "show", desk.port)
    room = Room(page, resting(serve, setlist), "sections")
    room.press("Second")
    room.press("More sections")
    expect(room.notice).to_contain_text("Proposed: 2 sections.")
    assert next(iter(starts(setlist, 1).items())) == ("all", 0.5)
    room.press("Fewer")
    expect(room.handles).to_have_count(1)


def test_the_last_step_warns_of_a_score_and_can_start_without_missing_gear(tmp_path, serve, page, desk):
    setlist = small_show(tmp_path / "show", desk.port)
    (setlist.parent / "song.pdf").write_bytes(pdf(2))
    setlist.write_text(setlist.read_text() + "    score: song.pdf\npedal: {midi: Nowhere, cc: 80}\n")
    daemon = resting(serve, setlist)
    room = Room(page, daemon, "show")
    expect(page.locator(".warning")).to_contain_text("Nothing turns the pages")
    room.press("Start the show")
    expect(page.locator(".launch .problem")).to_be_visible()
    expect(page.locator(".launch")).not_to_contain_text("--allow-missing")
    room.press("Start anyway")
    page.wait_for_url(daemon.url)


REACHABLE = """() => {
    const root = document.querySelector("dialog[open]") ?? document;
    const all = [...root.querySelectorAll("*")].filter((e) => e.checkVisibility() && !e.disabled);
    window.missed = new Set(all.filter((e) => e.matches("a, button, input, select, summary, [role=slider]")));
    root.addEventListener("focusin", ({target}) => missed.delete(target));
    missed.delete(document.activeElement);
    return missed.size;
}"""


def tab_to(page, control):
    for _ in range(60):
        if control.evaluate("(element) => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab does not reach {control}")


def assert_tab_reaches_everything(page):
    controls = page.evaluate(REACHABLE)
    for _ in range(controls + 3):
        page.keyboard.press("Tab")
    assert controls > 3
    assert page.evaluate("[...missed].map((element) => element.outerHTML)") == []


def test_everything_can_be_done_by_keyboard(tmp_path, serve, page, desk):
    setlist = small_show(tmp_path / "show", desk.port)
    room, keys = Room(page, resting(serve, setlist)), page.keyboard

    def use(control):
        tab_to(page, control)
        keys.press("Enter")

    def enter(step, last):
        use(page.get_by_role("navigation").get_by_role("link", name=step))
        expect(last).to_be_visible()
        assert_tab_reaches_everything(page)

    def look_into(name):
        use(room.button(name))
        expect(room.dialog).to_be_visible()
        expect(room.dialog.get_by_text("Looking for ports")).to_have_count(0)
        assert_tab_reaches_everything(page)
        keys.press("Escape")
        expect(room.button(name)).to_be_focused()

    enter("Record", room.button("Record"))
    look_into("Change the input")

    enter("Sections", room.handles.first)
    tab_to(page, page.get_by_role("slider", name="Start of chorus"))
    for key in ("Shift+ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        keys.press(key)
    tab_to(page, page.get_by_role("slider", name="Playhead"))
    for key in ("ArrowRight", "ArrowRight", "m"):
        keys.press(key)
    expect(room.handles).to_have_count(4)
    assert starts(setlist) == {"verse": 0.5, "section 2": 2.0, "chorus": 5.05, "outro": 8.5}
    keys.press("Control+z")
    expect(room.handles).to_have_count(3)

    enter("Cues", room.button("Audition chorus"))
    for name in ("desk /chorus", "Hints for chorus", f"desk OSC · 127.0.0.1:{desk.port}"):
        look_into(name)
    use(room.button("Hints for chorus"))
    tab_to(page, room.field("Optional"))
    keys.type(" \n")
    expect(page.locator(".cue-name").nth(2)).to_contain_text("optional")
    use(room.button("Add an action to outro"))
    tab_to(page, room.field("OSC address"))
    keys.type("/outro\n")
    expect(room.button("desk /outro")).to_be_visible()

    enter("Try", room.button("Try it"))
    enter("Show", room.button("Start the show"))
    look_into("Settings of Second")
    use(room.button("Move Second up"))
    expect(page.locator(".order b")).to_have_text(["Second", "<b>x</b>"])
    expect(room.button("Move Second up")).to_be_focused()
    assert "songs:\n  # the quiet one\n  - name: Second" in setlist.read_text()
