"""`check` tells the files' mistakes, bad takes and a missing Pd in one round."""

import shutil

import mido
import numpy as np
import soundfile

from tests.cli.command import stagebridge

SETLIST = """\
songs:
  - name: Misspelt
    takes: [{file: hush.wav, labels: {verse: 0}}]
    sections: {vrese: []}
  - name: No labels
    takes: [{file: cut.wav, labels: gone.txt}]
  - name: First take missing
    takes:
      - {file: gone.wav, labels: {verse: 0}}
      - {file: hush.wav, labels: {verse: 0}}
  - name: Two bad takes
    takes:
      - {file: cut.wav, labels: {verse: 0}}
      - {file: good.wav, labels: {verse: 1:00}}
"""
IN_FILES = {(4, "vrese"), (6, "gone.txt"), (9, "gone.wav")}
IN_TAKES = {(3, "silent"), (6, "cut off"), (10, "silent"), (13, "cut off"), (14, "lasts only")}


def told(folder, pebble, **env):
    shutil.copy(pebble.parent / "takes/pebble.wav", folder / "good.wav")
    (folder / "cut.wav").write_bytes((folder / "good.wav").read_bytes()[:50000])
    soundfile.write(folder / "hush.wav", np.zeros(44100), 44100)
    (folder / "show.yaml").write_text(SETLIST)
    done = stagebridge("check", folder / "show.yaml", "--json", **env)
    assert (done.returncode, done.stdout) == (1, "")
    return [line.replace(str(folder), "") for line in done.stderr.splitlines()]


def found(lines, wanted):
    return {(n, text) for n, text in wanted if any(x.startswith(f"/show.yaml:{n}: ") and text in x for x in lines)}


def test_bad_takes_are_told_with_the_mistakes_in_the_files_and_each_once(tmp_path, pebble):
    lines = told(tmp_path, pebble)
    assert found(lines, IN_FILES | IN_TAKES) == IN_FILES | IN_TAKES
    assert len(lines) == len(IN_FILES | IN_TAKES)


def test_a_missing_pd_is_told_once_with_the_mistakes_in_the_files(tmp_path, pebble):
    *lines, pd = told(tmp_path, pebble, STAGEBRIDGE_PD=str(tmp_path / "nowhere"))
    assert (found(lines, IN_FILES), len(lines)) == (IN_FILES, len(IN_FILES))
    assert "no Pd there" in pd


def test_a_missing_pd_is_told_although_the_songs_are_learned_already(tmp_path, pebble):
    assert stagebridge("check", pebble).returncode == 0
    done = stagebridge("check", pebble, STAGEBRIDGE_PD=str(tmp_path / "nowhere"))
    assert (done.returncode, "no Pd there" in done.stderr) == (1, True)


def test_a_show_of_midi_alone_needs_no_pd(tmp_path):
    notes = [mido.Message("note_on", note=60 + n % 12, velocity=v, time=240) for n in range(16) for v in (90, 0)]
    mido.MidiFile(tracks=[mido.MidiTrack([mido.MetaMessage("marker", text="a"), *notes])]).save(tmp_path / "a.mid")
    (tmp_path / "show.yaml").write_text("input: {midi: Piano}\nsongs: [{name: A, takes: [a.mid]}]")
    done = stagebridge("check", tmp_path / "show.yaml", STAGEBRIDGE_PD=str(tmp_path / "nowhere"))
    assert (done.returncode, done.stderr) == (0, "")
