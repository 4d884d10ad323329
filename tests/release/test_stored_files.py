"""What users stored with a release opens, whole, today."""

import json
import shutil
import time
from collections import Counter

import mido
import numpy as np
import pytest

from tests.release import surface
from tests.release.product import Product, of
from tests.release.stored import NIGHTS, StoredShow, logged_events, logged_frames

LABELS = [("Lantern", "verse", 0.5), ("Lantern", "chorus", 4.5), ("Lantern", "outro", 8.5)]
LABELS += [("Fähre", "out", 0.5), ("Fähre", "back", 3.5)]
PLAYED = ["verse", "chorus", "outro"]
DMX_OF_OUTRO = {1: 255, 2: 255, 3: 32, 4: 64, 10: 255, 20: 255}


def labels(events):
    return [(event["song"], event["section"], event["start"]) for event in of(events, "label")]


def place(restore):
    return restore["song"], restore["section"], restore["paused"], restore["page"]


def test_setlist_opens_with_every_label(tour):
    assert labels(tour.check) == LABELS


def test_take_without_labels_still_gets_them(tour):
    assert [event["section"] for event in of(tour.check, "carried", song="Lantern")] == PLAYED


def test_rig_song_file_and_profiles_give_the_same_messages(pinned, tour):
    today = surface.actions(tour)
    for section, messages in surface.read(pinned, "actions").items():
        assert Counter(today[section]) == Counter(messages), section


def test_setlist_keys_and_words_of_models_are_kept(pinned, show):
    assert set(surface.read(pinned, "setlist")) - set(surface.setlist_words(show.product)) == set()


def test_old_database_is_used_or_rebuilt_without_a_warning(pinned, tmp_path):
    with StoredShow(pinned, tmp_path) as show:
        done = show.product.call("rehearse", show.friday, show.folder / "takes" / "lantern.ogg", "--json")
        assert (done.returncode, done.stderr) == (0, "")
    events = [json.loads(line) for line in done.stdout.splitlines()]
    assert of(events, "warning") == []
    assert [cue["section"] for cue in of(events, "section")] == PLAYED


def test_state_restores_song_section_pause_and_page(tour):
    assert [place(event) for event in of(tour.resumed, "restore")] == [("Lantern", "outro", True, 3)]
    assert of(tour.resumed, "standby") == of(tour.resumed, "section") == []


def test_state_is_sent_again_after_a_long_break(show):
    show.put_state("paused", age_s=60)
    with show.product.run(show.friday, "--no-pd") as run:
        run.wait_for("restore")
        run.wait_for("action", device="desk", send="/look", args=[1, 0.5, "amber"])
        for address, value in {"/scene": 3, "/ch/01/fader": 0.75, "/ch/02/fader": 0.825, "/talk": 1}.items():
            run.wait_for("action", device="mixer", send=address, args=[value])
        for channel, value in DMX_OF_OUTRO.items():
            run.wait_for("action", device="lights", send=f"/dmx/{channel}", args=[value])
    assert of(run.events, "action", send="/cue") == of(run.events, "action", device="tablet") == []


def test_state_that_the_gear_has_is_not_sent_twice(show):
    """A go-to sends the difference, so a stored message that is no longer recognised would be sent here."""
    show.put_state("paused", age_s=0, behind=[])
    with show.product.run(show.friday, "--no-pd") as run:
        run.ask("/stagebridge/goto", "Lantern", "outro", answer="section")
        run.wait_for("action", send="/cue")
        time.sleep(0.3)  # controls follow a preset after a short wait
    sent = [event for event in of(run.events, "action") if event["device"] != "lights"]  # DMX is always sent in full
    assert surface.messages(sent) == ["device='desk' send='/cue' args=['outro']"]


def test_state_from_before_a_panic_comes_back_on_resume(show):
    show.put_state("panic", age_s=0)
    with show.product.run(show.friday, "--no-pd") as run:
        assert place(run.wait_for("restore")) == ("Lantern", "chorus", True, 2)
        run.ask("/stagebridge/resume", answer="action", send="/look", args=[1, 0.5, "amber"])


def test_state_makes_up_page_turns_that_were_lost(show):
    """Without its own `pages`, the setlist turns the rig's tablet, which is there."""
    show.put_state("lost-turns", age_s=0)
    setlist = show.setlist("lost-turns")
    text = setlist.read_bytes()
    setlist.write_bytes(text.replace(b"pages:", b"# pages:"))
    try:
        with show.product.run(setlist, "--no-pd") as run:
            assert place(run.wait_for("restore"))[:3] == ("Lantern", "outro", False)
            run.hello()
    finally:
        setlist.write_bytes(text)
    assert [event["send"] for event in of(run.events, "action", device="tablet")] == ["/next", "/next"]


@pytest.mark.parametrize("night", NIGHTS)
def test_log_replays_every_command_and_warning(show, night):
    def story(events):
        told = {"restore": ("song", "section", "paused", "page"), "pause": ("by",), "resume": ("by",), "panic": ("by",)}
        told |= {"reload": (), "input": ("source",), "device": ("device", "ok"), "section": ("song", "section")}
        events = [event for event in events if event["event"] in told and event.get("how", "goto") == "goto"]
        return [(event["event"], *(event[key] for key in told[event["event"]])) for event in events]

    log = show.put_log(night)
    logged, replayed = logged_events(log), show.product.events("rehearse", show.setlist(night), "--last")
    assert story(replayed) == story(logged) != []
    warnings = {event["message"] for event in of(replayed, "warning")}
    assert {event["message"] for event in of(logged, "warning")} <= warnings


def test_log_gives_its_frames_to_the_follower(pinned, show):
    """The log ends half a second into the outro, so that cue is not demanded."""
    log = pinned / "logs" / "paused.showlog"
    replayed = show.product.events("rehearse", show.friday, log)
    assert [cue["section"] for cue in of(replayed, "section")] in (PLAYED[:2], PLAYED)
    assert of(replayed, "position")[-1]["time"] == pytest.approx(logged_frames(log)[-1][0], abs=1)


def test_kept_piano_analysis_is_used_and_left_alone(pinned, tmp_path):
    """A copy with its second half emptied must give fewer notes, which shows that the file is really used."""

    def transcribe(name):
        product.output("transcribe", "waltz.ogg", "--analysis", name, "-o", f"{name}.mid")
        return pitches(folder / f"{name}.mid")

    def pitches(path):
        return Counter(
            message.note for message in mido.MidiFile(path) if message.type == "note_on" and message.velocity
        )

    folder = shutil.copytree(pinned / "piano", tmp_path / "piano")
    product, then = Product(folder), pitches(folder / "waltz.mid")
    today = transcribe("waltz.analysis")
    assert (today & then).total() >= 0.8 * max(today.total(), then.total())
    assert (folder / "waltz.analysis").read_bytes() == (pinned / "piano" / "waltz.analysis").read_bytes()

    with np.load(folder / "waltz.analysis") as kept:
        arrays = dict(kept)
    arrays["keys"][:, arrays["keys"].shape[1] // 2 :] = arrays["keys"].min()
    np.savez(folder / "half.npz", **arrays)
    assert transcribe("half.npz").total() < 0.8 * today.total()
