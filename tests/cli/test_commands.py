import os
import subprocess
import sys

import pytest
from PIL import Image, ImageColor
from pytest import approx

from bridge.cli import picture
from bridge.cli.main import COMMANDS
from tests.cli.command import COMMAND, TIMEOUT_S, events_of, stagebridge, variant
from tests.support.music import RIFF, SHORT, take, write_show
from tests.support.score import Performance


def test_version_and_help_need_no_files():
    assert stagebridge("--version").stdout.startswith("stagebridge 0.")
    assert all(name in stagebridge().stdout for name in COMMANDS)
    assert "--listen" in stagebridge("run", "--help").stdout


def test_mistyped_command_gets_the_nearest_one():
    done = stagebridge("reherse", "friday.yaml")
    assert (done.returncode, 'the nearest is "rehearse"' in done.stderr) == (2, True)


def test_a_folder_stands_for_its_setlist(pebble, night, tmp_path):
    variant(pebble, tmp_path)
    assert "is ready" in stagebridge("check", tmp_path).stdout
    assert events_of(stagebridge("rehearse", tmp_path, night[1], "--json"), "section")


def test_rehearse_cues_each_section_and_lists_the_matches(pebble, night):
    events = events_of(stagebridge("rehearse", pebble, night[1], "--json"))
    cues = [event for event in events if event["event"] == "section"]
    assert [(cue["song"], cue["section"]) for cue in cues] == [played[:2] for played in night[0].sections]
    assert [cue["time"] for cue in cues[1:]] == approx([played.start_s for played in night[0].sections[1:]], abs=0.3)
    assert any(event["event"] == "matches" and event["matches"] for event in events)


def test_threshold_that_nothing_passes_fires_no_cue(pebble, night, tmp_path):
    setlist = variant(pebble, tmp_path, {"sections": {name: {"threshold": 0} for name in SHORT.form}})
    events = events_of(stagebridge("rehearse", setlist, night[1], "--json"))
    assert {event["event"] for event in events} == {"status", "standby", "position"}


def test_pause_option_holds_the_pedal(pebble, night):
    events = events_of(stagebridge("rehearse", pebble, night[1], "--json", "--pause", "0:04-1:00"))
    assert [e.get("section", "pause") for e in events if e["event"] in ("section", "pause")] == ["verse", "pause"]


def test_piped_output_is_plain_lines(pebble, night):
    done = stagebridge("rehearse", pebble, night[1])
    assert "section  Pebble: chorus\n" in done.stdout
    assert done.stdout.splitlines()[-1].startswith("3 cues")
    assert "\x1b" not in done.stdout + done.stderr


def test_rehearse_with_json_loads_no_drawing_library(pebble, night):
    code = (
        "import sys; from bridge.cli.main import main; sys.exit(main() or ' '.join({'rich', 'PIL'} & {*sys.modules}))"
    )
    done = subprocess.run([sys.executable, "-c", code, "rehearse", pebble, night[1], "--json"], capture_output=True)
    assert b'"section"' in done.stdout
    assert done.stderr.strip() == b""


def test_closed_pipe_ends_a_rehearsal_quietly(pebble, night):
    reader, writer = os.pipe()
    os.close(reader)
    call = [*COMMAND, "rehearse", pebble, night[1]]
    done = subprocess.run(call, stdout=writer, stderr=subprocess.PIPE, timeout=TIMEOUT_S)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_picture_shows_the_path_and_the_cues_and_replaces_an_earlier_one(pebble, night, tmp_path):
    path = tmp_path / "night.png"
    Image.new("RGB", (1, 1)).save(path)
    assert stagebridge("rehearse", pebble, night[1], "--picture", path).returncode == 0
    with Image.open(path) as image:
        top = picture.TOP + picture.GAP
        rows = image.crop((picture.LEFT, top, image.width, top + 3 * picture.ROW))
        colours = {colour for _, colour in rows.getcolors(1 << 20)}
    assert {ImageColor.getrgb(picture.STATUS_COLOURS["following"]), ImageColor.getrgb(picture.PLANNED)} <= colours


@pytest.mark.parametrize("name", ["take.wav", "notes.png"])
def test_picture_never_overwrites_another_kind_of_file(pebble, night, tmp_path, name):
    (tmp_path / name).write_text("precious")
    done = stagebridge("rehearse", pebble, night[1], "--picture", tmp_path / name)
    assert done.returncode == 1
    assert done.stderr.startswith(f"{tmp_path / name}: ")
    assert (tmp_path / name).read_text() == "precious"


def test_match_ranks_the_phrases_section_first(pebble, tmp_path):
    phrase = Performance("nylon", 3).play(SHORT, ["chorus"], tempo=0.9).write(tmp_path / "phrase.wav")
    matches = events_of(stagebridge("match", pebble, phrase, "--json"))
    chorus = take(SHORT).sections[1]
    assert (matches[0]["event"], matches[0]["song"], matches[0]["section"]) == ("match", "Pebble", "chorus")
    assert (matches[0]["start"], matches[0]["end"]) == approx((chorus.start_s, chorus.end_s), abs=0.6)
    assert [match["rank"] for match in matches] == list(range(1, len(matches) + 1))
    assert [match["cost"] for match in matches] == sorted(match["cost"] for match in matches)
    assert stagebridge("match", pebble, phrase).stdout.splitlines()[1].split()[:3] == ["1", "Pebble", "chorus"]


def test_check_gives_a_label_line_for_each_section(pebble):
    labels = events_of(stagebridge("check", pebble, "--json"), "label")
    truth = take(SHORT).sections
    assert labels == [{"event": "label", "song": p.song, "section": p.section, "start": p.start_s} for p in truth]


def test_check_warns_of_sections_that_sound_alike_and_still_passes(tmp_path):
    done = stagebridge("check", write_show(tmp_path, [RIFF]))
    assert done.returncode == 0
    assert any("warning:" in line and "verse 2" in line for line in done.stdout.splitlines())
