"""Whole shows in real time, with real Pd, sockets and MIDI ports."""

import signal
import subprocess
import time

from pytest import approx

from bridge.ear.frame import FRAME_S
from bridge.ear.live import LivePd
from bridge.ear.pd import find_pd
from bridge.setlist.model import Input
from tests.cli.command import TIMEOUT_S, Running, events_of, stagebridge, variant
from tests.support.jack import wait_until
from tests.support.music import SHORT, announce, gig
from tests.support.score import Performance


def announced(pebble, folder, desk, **top_level):
    sections = {name: announce(SHORT.name, name) for name in SHORT.form}
    return variant(
        pebble, folder, {"sections": sections}, devices={"desk": {"osc": f"127.0.0.1:{desk.port}"}}, **top_level
    )


def cues(*sections):
    return [("/cue", SHORT.name, section) for section in sections]


def test_recording_drives_osc_and_midi_gear_and_the_pedal_silences_it(pebble, tmp_path, desk, jack):
    # Under the pedal the player quotes the outro, which would be cued without it.
    night = Performance("nylon", 2).rest(1).play(SHORT, ["verse"], tempo=1.05).improvise(2)
    night.play(SHORT, ["outro"]).rest(3).play(SHORT, ["chorus", "outro"], tempo=1.05).rest(1)
    sections = {name: [*announce(SHORT.name, name), {"amp": {"program": n}}] for n, name in enumerate(SHORT.form, 1)}
    setlist = variant(
        pebble,
        tmp_path,
        {"standby": [{"amp": {"program": 12}}], "sections": sections},
        devices={"desk": {"osc": f"127.0.0.1:{desk.port}"}, "amp": {"midi": "Helix", "channel": 2}},
        pedal={"midi": "FS-6", "cc": 80, "kind": "momentary"},
    )
    recording = night.write(tmp_path / "gig.wav")
    assert (
        events_of(stagebridge("rehearse", setlist, recording, "--json"), "section")[1]["time"] < night.sections[1].end_s
    )
    amp, pedal = jack.device("Helix"), jack.pedal("FS-6")

    def press():
        pedal.send(0xB0, 80, 127)
        pedal.send(0xB0, 80, 0)

    with Running(setlist, "--play", recording) as show:
        show.wait_for("section", section="verse")
        press()
        show.wait_for("pause", by="pedal")
        show.wait_for("position", after_s=night.sections[1].end_s + 0.5)
        assert desk.received() == cues("verse")
        press()
        show.finish()
    told = [
        event.get("section", event["event"])
        for event in show.events
        if event["event"] in ("section", "pause", "resume")
    ]
    assert told == ["verse", "pause", "resume", "chorus", "outro"]
    assert desk.received() == cues("chorus", "outro")
    assert amp.wait_for(4) == [(0xC1, 12), (0xC1, 1), (0xC1, 2), (0xC1, 3)]
    assert show.of("section")[-1]["time"] == approx(night.sections[-1].start_s, abs=0.3)


def test_run_and_rehearse_fire_the_same_cues_within_one_frame(pebble, night, tmp_path, desk):
    setlist = announced(pebble, tmp_path, desk)
    rehearsed = events_of(stagebridge("rehearse", setlist, night[1], "--json"), "section")
    assert [cue["section"] for cue in rehearsed] == list(SHORT.form)
    assert desk.received() == []
    with Running(setlist, "--play", night[1]) as show:
        show.finish()
    assert show.of("section") == [{**cue, "time": approx(cue["time"], abs=FRAME_S + 1e-4)} for cue in rehearsed]
    assert desk.received() == cues(*SHORT.form)
    assert show.of("stop")[0]["junk"] == 0


def test_show_goes_on_when_the_users_own_pd_is_started_again(pebble, tmp_path, desk):
    with Running(announced(pebble, tmp_path, desk), "--no-pd") as show:
        for order in (["verse"], ["chorus", "outro"]):
            pd = LivePd(show.port, Input(), gig(SHORT, order=order).write(tmp_path / "part.wav"))
            try:
                pd.start()
                assert [desk.receive() for _ in order] == cues(*order)
                wait_until(lambda pd=pd: pd.poll() is not None, "the end of the file")
            finally:
                pd.stop()
        show.finish(signal.SIGTERM)
    times = [event["time"] for event in show.events]
    assert times == sorted(times)
    assert desk.received() == []


NOTES_PATCH = """#N canvas 0 0 400 300 10;
#X obj 10 10 loadbang;
#X msg 10 40 read notes.txt \\, bang;
#X obj 10 70 qlist;
#X obj 150 10 r note;
#X obj 150 40 oscformat stagebridge note;
#X obj 150 100 netsend -u -b;
#X obj 280 10 r net;
#X connect 0 0 1 0;
#X connect 1 0 2 0;
#X connect 3 0 4 0;
#X connect 4 0 5 0;
#X connect 6 0 5 0;
"""


def test_patch_that_sends_only_notes_runs_a_show(pebble, tmp_path, desk):
    with Running(announced(pebble, tmp_path, desk), "--no-pd") as show:
        lines, last_s = [f"net connect 127.0.0.1 {show.port};"], 0.0
        for note in sorted(gig(SHORT).notes):
            lines.append(f"{(note.start_s - last_s) * 1000:.1f} note {note.pitch:g};")
            last_s = note.start_s
        (tmp_path / "notes.txt").write_text("\n".join([*lines, "500 pd quit;\n"]))
        (tmp_path / "notes.pd").write_text(NOTES_PATCH)
        call = [find_pd(), "-nogui", "-nrt", "-nosound", "-nomidi", "-noprefs", "-open", "notes.pd"]
        subprocess.run(call, cwd=tmp_path, timeout=TIMEOUT_S, check=True, capture_output=True)
        show.finish(signal.SIGTERM)
    assert [event["source"] for event in show.of("input")] == ["notes"]
    assert desk.received() == cues(*SHORT.form)


def test_midi_keyboard_runs_a_show_with_no_pd(pebble, tmp_path, desk, jack, monkeypatch):
    setlist, piano = announced(pebble, tmp_path, desk, input={"midi": "Piano"}), jack.pedal("Piano")
    assert stagebridge("check", setlist).returncode == 0  # learning an audio take is the last use of Pd
    monkeypatch.setenv("STAGEBRIDGE_PD", str(tmp_path / "no-pd"))
    notes = gig(SHORT).notes
    keys = [(n.start_s, 0x90, int(n.pitch)) for n in notes] + [
        (n.start_s + 0.9 * n.length_s, 0x80, int(n.pitch)) for n in notes
    ]
    with Running(setlist) as show:
        show.wait_for("input", source="keyboard")
        start_s = time.monotonic()
        for time_s, status, pitch in sorted(keys):
            time.sleep(max(0.0, start_s + time_s - time.monotonic()))
            piano.send(status, pitch, 90)
        show.finish(signal.SIGINT)
    assert desk.received() == cues(*SHORT.form)
