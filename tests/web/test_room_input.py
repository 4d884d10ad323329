"""Recording in the rehearsal room through real Pd, and the pedal on real MIDI ports."""

import contextlib
import json
import os
import signal
import time

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from bridge.ear.frame import RATE
from bridge.setlist.load import load_setlist
from tests.support.jack import jack, wait_until  # noqa: F401 - the fixture
from tests.support.processes import children, is_alive, on_linux, pd_of
from tests.support.soundcard import SoundCard
from tests.web.room import Room, starts

HZ = 441.0
TONE = 0.25 * np.sin(2 * np.pi * HZ * np.arange(RATE) / RATE)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "show").mkdir()
    return tmp_path / "show"


@pytest.fixture
def card(tmp_path, monkeypatch):
    with contextlib.closing(SoundCard(tmp_path)) as made:
        for name, value in made.env.items():
            monkeypatch.setenv(name, value)
        yield made


def tap(pedal):
    for value in (127, 0):
        pedal.send(0xB0, 80, value)
        time.sleep(0.15)  # a foot, and not contact bounce


def record_until(room, seconds):
    room.page.wait_for_function("(s) => +document.querySelector('.timer')?.textContent.slice(2) >= s", arg=seconds)


def test_the_pedal_is_learned_and_marks_a_take_as_it_is_recorded_and_played(jack, card, serve, page, folder):  # noqa: F811
    pedal, setlist = jack.pedal("FS-6"), folder / "show.yaml"
    amp = jack.device("Helix")
    card.play(TONE, loop=True)
    room = Room(page, serve(folder))
    room.press("Change the input")
    room.press("default")
    room.save()
    room.press("Learn the pedal")
    expect(room.dialog).to_contain_text("Press the pedal three times, about")
    for _ in range(3):
        tap(pedal)
    expect(room.dialog).to_contain_text("That is your pedal")
    room.save()
    assert "pedal: {midi: FS-6, cc: 80, kind: momentary}\n" in setlist.read_text()

    page.get_by_label("The song's name").fill("Drone")
    room.press("Record")
    record_until(room, 5)
    tap(pedal)
    expect(page.locator(".badge")).to_have_text("1")
    record_until(room, int(page.locator(".timer").inner_text()[2:]) + 2)
    room.press("Stop and keep")
    expect(room.handles).to_have_count(2)
    sound, rate = soundfile.read(folder / "takes/drone.wav")
    loudest_hz = np.abs(np.fft.rfft(sound)).argmax() * rate / len(sound)
    assert (loudest_hz, np.percentile(sound, 99)) == pytest.approx((HZ, 0.25), rel=0.03)
    assert 5 <= starts(setlist)["section 2"] < len(sound) / rate - 1

    room.press("Clear all")
    expect(room.handles).to_have_count(1)
    expect(page.locator(".advice")).to_contain_text("tap the pedal")
    page.mouse.click(*room.point_at(2.5))
    room.press("Play")
    expect(room.button("Mark")).to_be_visible()
    tap(pedal)
    expect(room.handles).to_have_count(2)
    assert starts(setlist)["section 2"] >= 2.45

    room.step("Cues")
    room.press("Add a device")
    room.field("What is it?").select_option("helix")
    room.press("Helix")  # among the ports found
    room.save()
    room.press("Add an action to section 2")
    room.field("What it does").select_option("snapshot")
    room.field("Snapshot").fill("3")
    room.save()
    room.press("Audition section 2")
    wait_until(lambda: (0xB0, 69, 2) in amp.messages)


def test_silence_is_not_kept_and_a_take_outlives_the_daemon(card, serve, page, folder):
    card.dead = True
    daemon = serve(folder)
    room = Room(page, daemon)
    room.press("Record")
    record_until(room, 2)
    room.press("Stop and keep")
    expect(room.notice).to_contain_text("The input was silent")
    assert not any(file.is_file() for file in folder.rglob("*"))

    card.dead = False
    card.play(TONE, loop=True)
    room.press("Record")
    record_until(room, 2)
    page.keyboard.press("m")
    expect(page.locator(".badge")).to_have_text("1")
    page.close()
    daemon.finish(signal.SIGINT)
    assert soundfile.info(folder / "takes/song-1.wav").duration >= 2
    assert (folder / "takes/song-1.txt").read_text().split()[-2:] == ["section", "2"]


@on_linux
def test_pd_records_at_the_daemons_priority_and_its_death_loses_no_take(card, serve, page, folder):
    card.play(TONE, loop=True)
    daemon = serve(folder)
    room = Room(page, daemon)
    room.press("Record")
    record_until(room, 2)
    pd = pd_of(daemon.process.pid)
    assert os.getpriority(os.PRIO_PROCESS, pd) == os.getpriority(os.PRIO_PROCESS, daemon.process.pid)
    os.kill(pd, signal.SIGKILL)
    expect(room.notice).to_contain_text("Pd stopped.")
    assert soundfile.info(load_setlist(folder / "show.yaml").songs[0].takes[0].file).duration >= 2

    room.step("Record")
    room.press("Record")
    record_until(room, 1)
    pd = pd_of(daemon.process.pid)
    room.press("Stop and keep")
    wait_until(lambda: not is_alive(pd))


@on_linux
def test_a_take_that_a_crash_cuts_off_is_offered_again(card, serve, page, folder):
    card.play(TONE, loop=True)
    daemon = serve(folder)
    room = Room(page, daemon)
    page.allowed_errors.append("net::ERR_")
    room.press("Record")
    record_until(room, 2)
    pd = pd_of(daemon.process.pid)
    os.kill(children(daemon.process.pid, "bridge.web.server")[0], signal.SIGKILL)
    room.press("Add as a song: takes/rescued.wav")
    expect(page.locator(".list b")).to_have_text("Rescued")
    assert soundfile.info(folder / "takes/rescued.wav").duration >= 1.9
    assert not is_alive(pd)


def test_an_input_that_is_missing_is_named(card, serve, page, folder):
    (folder / "show.yaml").write_text("input: {device: Scarlett}\n")
    room = Room(page, serve(folder))
    room.press("Record")
    expect(room.notice).to_contain_text('No audio input has "Scarlett" in its name.')


def test_a_keyboard_is_recorded_as_notes_and_a_page_turner_is_learned(jack, serve, page, folder):  # noqa: F811
    piano = jack.pedal("Piano")
    (folder / "show.yaml").write_text("input: {midi: Piano}\n")
    daemon = serve(folder)
    room = Room(page, daemon)
    room.press("Learn the pedal")
    expect(room.dialog).to_contain_text("Press the pedal three times, about")
    for _ in range(3):
        page.keyboard.press("PageDown")
    room.save()
    room.press("Record")
    expect(page.get_by_role("heading", name="Recording")).to_be_visible()
    piano.send(0x90, 69, 100)
    record_until(room, int(page.locator(".timer").inner_text()[2:]) + 3)
    page.keyboard.press("PageDown")
    expect(page.locator(".badge")).to_have_text("1")
    piano.send(0x80, 69, 0)
    room.press("Stop and keep")
    expect(room.handles).to_have_count(2)
    setlist = load_setlist(folder / "show.yaml")
    assert (setlist.songs[0].takes[0].file.name, setlist.pedals[0].key) == ("song-1.mid", "pagedown")
    assert max(json.loads(daemon.request("/room/waveform?file=takes/song-1.mid").body)["peaks"]) == 100
