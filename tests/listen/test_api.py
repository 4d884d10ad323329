"""The public API. After a release, what is pinned here may grow, but never change."""

import ast
import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from bridge import listen
from tests.support.music import SHORT, gig, take

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["listening", "tuner", "chords", "spectrogram", "sections", "align", "transcribe"]
FUNCTIONS = {
    "tune": "(path, *, reference_hz=440.0, progress=None)",
    "find_chords": "(path, *, progress=None)",
    "draw_spectrogram": "(path, *, bands=1024, progress=None)",
    "propose_sections": "(path, *, count=None, progress=None)",
    "align_takes": "(a, b, *, marks_s=(), progress=None)",
    "transcribe_piano": "(path, *, sensitivity=0.5, progress=None)",
}
EARS = {
    "Tuner": ("(*, reference_hz=440.0)", {"hear": "(block)"}),
    "ChordEar": ("()", {"hear": "(block)"}),
    "Resonators": (
        "(*, bands=1024, rate=16000, low_hz=27.5, high_hz=None, step_s=0.01)",
        {"hear": "(block)", "hz": None, "delay_s": None, "step_s": None},
    ),
}
RESULTS = {
    "Reading": ["note", "midi", "cents", "hz"],
    "Chord": ["start_s", "end_s", "name", "spelling"],
    "Proposed": ["name", "start_s", "end_s"],
    "Note": ["midi", "start_s", "end_s", "velocity"],
}
NAMES = sorted([*FUNCTIONS, *EARS, *RESULTS, "Alignment", "NotTheSamePiece", "UserError"])


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    return take(SHORT).write(tmp_path_factory.mktemp("api") / "short.wav", 16000)


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters]))


def members(thing):
    values = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    return {name: signature(value) if callable(value) else None for name, value in values.items()}


def test_the_names_are_those_that_are_documented_and_that_type_checkers_see():
    assert sorted(listen.__all__) == dir(listen) == NAMES
    assert [getattr(listen, name).__name__ for name in NAMES] == NAMES
    imports = [node for node in ast.walk(ast.parse(inspect.getsource(listen))) if isinstance(node, ast.ImportFrom)]
    assert sorted(alias.name for node in imports for alias in node.names) == NAMES
    page = (DOCS / "listening.md").read_text(encoding="utf-8")
    assert [name for name in NAMES if f"`{name}`" not in page] == []
    assert not hasattr(listen, "read_spectrum")


def test_the_signatures_and_attributes_stay(short):
    assert {name: signature(getattr(listen, name)) for name in FUNCTIONS} == FUNCTIONS
    assert {name: (signature(ear := getattr(listen, name)), members(ear())) for name in EARS} == EARS
    assert {name: [field.name for field in dataclasses.fields(getattr(listen, name))] for name in RESULTS} == RESULTS
    alignment = listen.align_takes(short, short)
    assert isinstance(alignment, listen.Alignment) and issubclass(listen.NotTheSamePiece, listen.UserError)
    assert members(alignment) == {"carry": "(seconds)", "time_map": "(*, step_s=0.1)", "semitones": None, "tempo": None}


def test_a_tool_is_loaded_only_when_it_is_asked_for():
    loaded = "print(*(name in sys.modules for name in ('numpy', 'bridge.listen.tuner', 'bridge.listen.piano', 'PIL')))"
    code = f"import sys, bridge.listen; {loaded}; from bridge.listen import tune; {loaded}"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["False False False False", "True True False False"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_progress_rises_to_one_and_a_missing_file_is_named(name, short):
    function, files, shares = getattr(listen, name), 2 if name == "align_takes" else 1, []
    function(*[str(short)] * files, progress=shares.append)
    assert shares == sorted(shares) and 0 <= shares[0] < shares[-1] == 1
    with pytest.raises(listen.UserError, match=r"gone\.wav: There is no such audio file"):
        function(*[short.with_name("gone.wav")] * files)


@pytest.mark.parametrize(
    "name, option",
    [
        ("tune", "reference_hz"),
        ("draw_spectrogram", "bands"),
        ("propose_sections", "count"),
        ("transcribe_piano", "sensitivity"),
    ],
)
def test_a_number_out_of_range_is_refused_before_the_file_is_read(name, option):
    with pytest.raises(ValueError, match=option):
        getattr(listen, name)("gone.wav", **{option: -1})


@pytest.mark.parametrize("name", EARS)
def test_a_live_ear_takes_a_list_gets_over_damage_and_refuses_stereo(name):
    sound = sum(np.sin(2 * np.pi * 110 * partial * np.arange(16000) / 16000) for partial in (2, 2.5, 3)) / 4
    plain, hurt = getattr(listen, name)(), getattr(listen, name)()
    plain.hear(np.zeros(3)), hurt.hear([]), hurt.hear([np.nan, np.inf, 1e30])
    expected = plain.hear(sound)
    assert expected is not None
    np.testing.assert_equal(hurt.hear(sound.tolist()), expected)
    with pytest.raises(ValueError, match="mono"):
        plain.hear(np.zeros((160, 2)))


@pytest.mark.parametrize("page", PAGES)
def test_the_example_in_the_docs_runs_and_prints_what_it_says(page, short, tmp_path, monkeypatch, capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (DOCS / f"{page}.md").read_text(encoding="utf-8"), re.DOTALL)
    assert re.findall(r"bridge[.\w]*", example) == ["bridge.listen"]
    monkeypatch.chdir(tmp_path)
    for number, name in enumerate(re.findall(r'"([\w-]+\.wav)"', example)):
        (gig if number else take)(SHORT).write(tmp_path / name, 16000)
    exec(example, {})
    printed = capsys.readouterr().out.splitlines()
    assert printed and ".wav" not in printed[-1]
    if said := re.search(r"^print\(.*\)  # ([A-Z]\w*|\(.*)\n\Z", example, re.MULTILINE):
        assert printed[-1] == said[1]
