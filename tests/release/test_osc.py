"""OSC addresses, and the frame in both directions."""

import contextlib
import os
import shutil
import subprocess

import numpy as np
import pytest

from bridge.ear.pd import PATCHES
from tests.release.product import Peer, of
from tests.release.stored import logged_frames

PATCH_NAMES = ["stagebridge", "stagebridge~", "stagebridge-frames~", "stagebridge-effects"]
PATCH_NAMES += [f"stagebridge-{effect}~" for effect in ("delay", "drive", "fader", "ramp", "reverb")]
USERS_PATCH = """#N canvas 0 0 400 300 12;
#X obj 10 10 osc~ 440;
#X obj 10 50 *~ 0.5;
#X obj 10 90 stagebridge~ {port};
#X connect 0 0 1 0;
#X connect 1 0 2 0;
"""
SETTLED_FRAMES = 30


def test_commands_do_what_they_did(tour):
    kinds = ("standby", "section", "pause", "resume", "panic")
    story = [(e["event"], e.get("section") or e.get("song") or e["by"]) for e in tour.by_hand if e["event"] in kinds]
    assert story == [
        ("standby", "Lantern"),
        ("section", "verse"),  # next
        ("pause", "osc"),
        ("section", "outro"),  # goto with a section
        ("resume", "osc"),
        ("section", "chorus"),  # previous
        ("standby", "Fähre"),  # goto with a song
        ("panic", "osc"),
        ("pause", "osc"),
    ]


def test_hello_is_answered_and_a_note_is_heard(tour):
    assert of(tour.by_hand, "input", source="notes")
    assert tour.answer_to_hello[0] == "/stagebridge/alive"


def test_frames_of_the_old_patch_are_followed(pinned, tour):
    (stop,) = of(tour.frames, "stop")
    assert (stop["frames"], stop["junk"]) == (len(logged_frames(pinned / "logs" / "paused.showlog")), 0)
    assert [cue["section"] for cue in of(tour.frames, "section")][:2] == ["verse", "chorus"]


def test_patches_keep_their_names():
    assert [name for name in PATCH_NAMES if not (PATCHES / f"{name}.pd").is_file()] == []


def test_users_patch_sends_the_same_addresses_and_layout(tmp_path):
    """The frame may grow at its end."""
    heard = {}
    with contextlib.closing(Peer()) as daemon:
        (tmp_path / "mine.pd").write_text(USERS_PATCH.format(port=daemon.port))
        flags = ["-nogui", "-nrt", "-nosound", "-nomidi", "-noprefs", "-r", "44100", "-send", "pd dsp 1"]
        program = shutil.which(os.environ.get("STAGEBRIDGE_PD", "pd")) or "puredata"
        with subprocess.Popen([program, *flags, "-path", PATCHES, tmp_path / "mine.pd"]) as pd:
            try:
                while len(heard.get("/stagebridge/frame", ())) < SETTLED_FRAMES:
                    address, *args = daemon.receive()
                    heard.setdefault(address, []).append(args)
            finally:
                pd.kill()
    assert heard["/stagebridge/hello"][0] == []
    assert heard["/stagebridge/note"][0] == [pytest.approx(69, abs=0.5)]
    before, frame = np.array(heard["/stagebridge/frame"][-2:])
    peaks, spectrum = frame[9:89].reshape(40, 2), frame[89:281]
    assert (frame[0] - before[0], frame[1], len(spectrum)) == (1, 44100, 192)
    assert frame[2] == pytest.approx(95, abs=2)  # half of full scale on Pd's scale
    assert frame[3] == pytest.approx(69, abs=0.5)
    assert peaks[peaks[:, 1].argmax(), 0] == pytest.approx(440, abs=5)
    assert spectrum.argmax() == round(440 / (44100 / 2048))
