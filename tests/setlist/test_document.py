import pytest
import yaml

from bridge.setlist import document, limits
from bridge.setlist.actions import Control
from tests.setlist.conftest import DEVICES, SONG, with_verse


@pytest.fixture(params=["libyaml", "python"])
def either_parser(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(document, "PARSER", yaml.BaseLoader)


@pytest.mark.parametrize(
    "name", ["1:30", "010", "1.10", "on", "no", "1979", "null", "2024-01-01", "\u2019Round Don", "東京"]
)
def test_a_name_stays_as_typed(folder, either_parser, name):
    folder.write("take.txt", f"0.0\t5.0\t{name}\n")
    song = folder.load(SONG.replace("Harbour", name) + f"    sections:\n      {name}: [page: 1]\n").songs[0]
    assert (song.name, song.sections[0].name, len(song.sections[0].actions)) == (name, name, 1)


def test_a_leading_zero_is_not_octal(folder):
    (action,) = folder.load(with_verse("amp: {cc: 010, value: 09}")).songs[0].sections[0].actions
    assert action.message == Control(2, 10, 9)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_setlist_may_be_saved_any_way(folder, encoding, newline):
    song = folder.load(("\n" + SONG.replace("Harbour", "Café")).replace("\n", newline).encode(encoding)).songs[0]
    assert (song.name, song.where.line) == ("Café", 3)


def test_spaces_pasted_from_a_web_page_are_spaces(folder):
    assert folder.load(SONG.replace(" ", "\xa0")) == folder.load(SONG)


def test_anchors_aliases_and_merges_work(folder):
    text = with_verse("amp: &loud {cc: 7, value: 127}", "amp: *loud", "amp: {<<: *loud, value: 1}")
    assert [a.message.value for a in folder.load(text).songs[0].sections[0].actions] == [127, 127, 1]


@pytest.mark.parametrize(
    "text, line, words",
    [
        (with_verse("desk: {send: /cue, args: [1.10]}"), 7, '"1.10" in quotes'),
        (with_verse("desk:\n            send: /é\n            args: #ff0000"), 9, 'in quotes: "#ff0000"'),
        (with_verse("desk:\n            send: /a\n            args:\n              - #ff0000"), 10, '"#ff0000"'),
        (with_verse("desk: {send: /a, args: [1, #ff0000]}"), 7, 'in quotes: "#ff0000"'),
        ("name: #ff0000\n" + SONG, 1, 'in quotes: "#ff0000"'),
        ("name: Song #2\n" + SONG, 1, '"Song #2" in quotes'),
        ("name: a\n" + SONG + "name: b\n", 5, "lines 1 and 5"),
        (SONG + "    sections:\n      verse: []\n      'verse ': []\n", 6, "lines 5 and 6"),
        (SONG.replace("takes", "taks"), 3, 'Did you mean "takes"?'),
        (SONG.replace("    takes", "\ttakes"), 3, "tab in column 1"),
        (SONG.replace("Harbour", "“Harbour”"), 2, "curly quote “ in column 11"),
        (SONG.replace("Harbour", "“Act 1: Harbour”"), 2, "curly quote “ in column 11"),
        (DEVICES.replace('"127.0.0.1:9000"', "“127.0.0.1:9000”") + SONG, 1, "curly quote"),
        (SONG.replace("Harbour", "Act 1: Harbour"), 2, "needs quotes"),
        (SONG.replace("Harbour", '"Harbour'), 2, "not closed"),
        (SONG.replace("Harbour", "Har\x1bbour"), 2, "U+001B"),
        (SONG.replace("Harbour", '"Har\\ebour"'), 2, r"Har\x1bbour"),
        (SONG.replace("take.wav", '"C:\\Users\\me.wav"'), 3, "backslash"),
        (SONG.replace("}]", "]"), 3, '"{" on this line is not closed'),
        (SONG.replace("    takes", "   takes"), 3, "Line it up"),
        (SONG.replace("- name", "\N{EN DASH} name"), 2, "plain hyphen"),
        ("name:Friday\n" + SONG, 1, "space after it"),
        ("name: !!python/object/apply:os.getcwd x\n" + SONG, 1, "YAML tag"),
        ("name: &a [*a]\n" + SONG, 1, "anchor"),
        (SONG + "---\n" + SONG, 5, "second document"),
        (SONG + "    sections: {verse: 0:10}", 4, "Times go in the take"),
        (SONG + "    sections:\n      verse:\n        amp: {program: 1}", 6, 'with "- "'),
        ("```yaml\n" + SONG + "```\n", 1, "Remove the line"),
        ("", 1, "is not a setlist"),
        ("{\\rtf1\\ansi\n\\f0 name: Friday\\\n}", 1, "Make Plain Text"),
        (b"RIFF\0\0\0\0WAVE", 1, "is a recording"),
        ("songs: []", 1, "at least one"),
        ("name: " + "[" * 100_000, 1, "nested"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_yaml_trap_is_named_with_its_line(folder, either_parser, text, line, words):
    told = folder.mistake(text)
    assert told.startswith(f"show.yaml:{line}: ") and words in told


def test_an_alias_bomb_is_refused(folder):
    levels = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(20))
    assert "aliases" in folder.mistake("a0: &a0 x\n" + levels)


def test_a_huge_file_is_refused(folder):
    assert "over 8 MB" in folder.mistake(b"#" * (limits.MAX_YAML_BYTES + 1))


def test_the_most_songs_load_and_one_more_is_refused(folder):
    head = "songs:\n- {name: first, takes: &takes {file: take.wav, labels: take.txt}}\n"
    songs = [f"- {{name: song {n}, takes: *takes}}\n" for n in range(limits.MAX_SONGS)]
    assert len(folder.load(head + "".join(songs[1:])).songs) == 5000
    assert "over 5000" in folder.mistake(head + "".join(songs))


def test_a_flood_of_mistakes_is_cut_short(folder):
    told = folder.mistakes(with_verse(*["page: x"] * 1000))
    assert len(told) == limits.MAX_PROBLEMS + 1 and told[-1].startswith("Stopped after")
