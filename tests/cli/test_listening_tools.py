"""What docs/listening.md promises of all six commands."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from bridge.cli.main import main
from tests.support.music import SHORT, take
from tests.support.synth import RATE

# The words before the recording, and the ending of the file that -o writes.
TOOLS = {
    "tune": (["tune"], None),
    "chords": (["chords"], None),
    "chords -o": (["chords"], ".txt"),
    "spectrogram": (["spectrogram", "--bands", "100"], ".png"),
    "sections": (["sections"], ".txt"),
    "align": (["align", "take.wav"], ".txt"),
    "transcribe": (["transcribe"], ".mid"),
}
WRITERS = [tool for tool, (_, ending) in TOOLS.items() if ending]
UNREADABLE = {
    **{f"cut.{kind}": "cut off or damaged" for kind in ("wav", "flac", "mp3", "ogg")},
    "empty.wav": "is empty",
    "header.wav": "holds no sound",
    "notes.txt": "is not audio",
    "folder": "Cannot read this",
    "gone.wav": "no such audio file",
}
ODD_NAME = "répét 2 [live] été.wav"


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recordings")
    sound = soxr.resample(take(SHORT).audio()[: 6 * RATE], RATE, 16000)
    high, damaged = soxr.resample(sound, 16000, 96000), sound.copy()
    damaged[20000:20003], damaged[50000] = np.nan, np.inf
    noise = np.random.default_rng(0).normal(0, 0.1, 64000)
    sounds = {"take": sound, "silence": 0 * noise, "noise": noise, "clip": sound[9000:9800], "header": sound[:0]}
    for name, samples in sounds.items():
        soundfile.write(folder / f"{name}.wav", samples, 16000)
    soundfile.write(folder / "stereo.wav", np.column_stack([0 * high, high]), 96000, "PCM_24")
    soundfile.write(folder / "nan.wav", damaged, 16000, "FLOAT")
    shutil.copy(folder / "take.wav", folder / ODD_NAME)
    for cut in (folder / name for name in UNREADABLE if name.startswith("cut")):
        soundfile.write(cut, sound, 16000)
        cut.write_bytes(cut.read_bytes()[: 2 * cut.stat().st_size // 3])
    (folder / "empty.wav").touch()
    (folder / "notes.txt").write_text("Bring a capo.\n")
    (folder / "folder").mkdir()
    return folder


@pytest.fixture
def run(recordings, tmp_path, monkeypatch, capsys):
    """Gives the exit code, all that was said, and the files that were made or changed."""
    monkeypatch.chdir(shutil.copytree(recordings, tmp_path / "here"))

    def files():
        return {(str(path), path.read_bytes()) for path in Path().rglob("*") if path.is_file()}

    def run(tool, recording, *options, output="out"):
        words, ending = TOOLS[tool]
        before = files()
        code = main([*words, recording, *(["-o", output + ending] if ending and output else []), *options])
        said = "".join(capsys.readouterr())
        assert "a fault of its own" not in said
        return code, said, sorted({name for name, _ in files() ^ before})

    return run


@pytest.mark.parametrize("name", UNREADABLE)
@pytest.mark.parametrize("tool", TOOLS)
def test_a_file_that_cannot_be_read_is_named_in_one_sentence(run, tool, name):
    code, said, written = run(tool, name, output="out" if tool == "chords -o" else None)
    assert (code, written, len(said.splitlines())) == (1, [], 1)
    assert said.startswith(f"{name}: ") and UNREADABLE[name] in said


@pytest.mark.parametrize("name", ["silence.wav", "noise.wav", "clip.wav"])
@pytest.mark.parametrize("tool", TOOLS)
def test_finding_nothing_is_an_answer_unless_a_file_was_to_be_written(run, tool, name):
    code, said, written = run(tool, name)
    if (tool, name) == ("spectrogram", "noise.wav"):
        assert (code, written) == (0, ["out.png"])
    else:
        assert (code, written, len(said.splitlines())) == (int(tool in WRITERS), [], 1)
        assert said.startswith(f"{name}: ") and any(words in said for words in ("found", "too short", "lasts only"))


@pytest.mark.parametrize("name", ["stereo.wav", "nan.wav", ODD_NAME])
@pytest.mark.parametrize("tool", TOOLS)
def test_an_unusual_recording_gets_the_answer_of_a_plain_one(run, tool, name):
    def answer(recording):
        code, said, written = run(tool, recording, output="è out")
        assert (code, written) == (0, [f"è out{TOOLS[tool][1]}"] if tool in WRITERS else [])
        for path in written:
            os.remove(path)
        return "".join(letter for letter in said.replace(recording, "") if letter.isalpha())

    assert answer(name) == answer("take.wav")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
@pytest.mark.parametrize("tool", TOOLS)
def test_a_name_from_an_old_memory_stick_need_not_be_utf_8(run, tool):
    shutil.copy("take.wav", name := os.fsdecode("café.wav".encode("latin-1")))
    assert run(tool, name)[0] == 0


@pytest.mark.parametrize("tool", ["spectrogram", "sections", "transcribe"])
def test_without_a_name_the_output_lands_beside_the_recording(run, tool):
    shutil.copy("take.wav", "folder/take 1.2.wav")
    assert run(tool, "folder/take 1.2.wav", output=None)[2] == [str(Path("folder/take 1.2" + TOOLS[tool][1]))]


@pytest.mark.parametrize("tool", WRITERS)
def test_a_file_is_replaced_only_with_force_and_a_read_only_one_never(run, tool):
    (mine := Path("out" + TOOLS[tool][1])).write_text("mine")
    code, said, written = run(tool, "take.wav")
    assert (code, written) == (1, []) and "add --force" in said
    code, said, written = run(tool, "take.wav", "--force")
    assert (code, written) == (0, [mine.name]) and f"Wrote {mine}" in said
    mine.chmod(0o444)
    code, said, written = run(tool, "take.wav", "--force")
    assert (code, written) == (1, []) and "read-only" in said


@pytest.mark.parametrize("tool", WRITERS)
@pytest.mark.parametrize(
    "output, words",
    [
        ("take.wav", "given for two files"),
        ("folder/../take.wav", "given for two files"),
        ("link{}", "given for two files"),
        ("nowhere/out{}", "no such folder"),
        ("notes.txt/out{}", "no such folder"),
        ("made{}", "is a folder"),
        ("x" * 300 + "{}", "cannot be written"),
    ],
    ids=lambda text: text[:20],
)
def test_not_even_force_writes_where_it_must_not(run, tool, output, words):
    ending = TOOLS[tool][1]
    os.link("take.wav", f"link{ending}")
    os.mkdir(f"made{ending}")
    code, said, written = run(tool, "take.wav", "-o", output.format(ending), "--force", output=None)
    assert (code, written) == (1, []) and words in said


@pytest.mark.parametrize("tool", WRITERS)
def test_a_read_only_folder_is_named(run, tool):
    os.chmod("folder", 0o555)
    if os.access("folder", os.W_OK):
        pytest.skip("this user may write anywhere")
    code, said, written = run(tool, "take.wav", output="folder/out")
    assert (code, written) == (1, []) and "folder is read-only" in said


@pytest.mark.parametrize("tool", ["sections", "align", "transcribe"])
@pytest.mark.parametrize(
    "options, words",
    [
        (["--picture", "a.jpg"], "ends in .png"),
        (["--picture", "no/a.png"], "no such folder"),
        (["-o", "a.png"], "not a picture"),
    ],
)
def test_a_picture_with_a_wrong_name_is_refused_before_anything_is_written(run, tool, options, words):
    code, said, written = run(tool, "take.wav", *options)
    assert (code, written) == (1, []) and words in said


@pytest.mark.parametrize("value", ["-1", "9999", "nan", "much"])
@pytest.mark.parametrize(
    "tool, flag",
    [("tune", "--reference"), ("spectrogram", "--bands"), ("sections", "--count"), ("transcribe", "--sensitivity")],
)
def test_a_number_out_of_range_is_a_mistake_of_usage(tool, flag, value, capsys):
    with pytest.raises(SystemExit) as ended:
        main([tool, "take.wav", flag, value])
    assert ended.value.code == 2 and "number from" in capsys.readouterr().err
