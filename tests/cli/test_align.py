import numpy as np
import pytest
from PIL import Image

from bridge.cli.main import main
from tests.support.music import SHORT, STRANGER, gig, take


@pytest.fixture
def align(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    take(SHORT).write(tmp_path / "a.wav")
    take(SHORT).write_labels(tmp_path / "a.txt")
    return lambda *args: (main(["align", "a.wav", "b.wav", *args]), *capsys.readouterr())


def rows(text):
    return [(float(start), float(end), name) for start, end, name in (line.split("\t") for line in text.splitlines())]


def test_labels_are_written_at_their_times_in_b_with_a_picture(align, tmp_path):
    night = gig(SHORT, transpose=-1, tempo=1.2)
    night.write(tmp_path / "b.wav")
    code, out, err = align("--labels", "a.txt", "-o", "b.txt", "--picture", "b.png")
    assert (code, err) == (0, "")
    assert "% faster and 1 semitone lower" in out and "3 of 3 labels" in out
    truth = [(pytest.approx(s.start_s, abs=0.05), pytest.approx(s.end_s, abs=0.2), s.section) for s in night.sections]
    assert rows((tmp_path / "b.txt").read_text()) == truth
    with Image.open(tmp_path / "b.png") as picture:
        red, _, blue = np.asarray(picture, int).T
    assert (blue - red > 100).sum() > 1000  # the path


def test_points_stay_points_and_a_name_that_lost_its_twin_is_numbered(align, tmp_path):
    gig(SHORT, order=("chorus", "outro")).write(tmp_path / "b.wav")
    (tmp_path / "a.txt").write_text("0:00 tune\n0:04.5 tune\n0:08.5 end\n")
    code, out, err = align("--labels", "a.txt")
    assert (code, [(start == end, name) for start, end, name in rows(out)]) == (0, [(True, "tune 2"), (True, "end")])
    assert 'Not found in it, and left out: "tune 1".' in err


def test_without_labels_the_time_map_is_printed(align, tmp_path):
    gig(SHORT, tempo=0.8).write(tmp_path / "b.wav")
    a_s, b_s = np.loadtxt(align()[1].splitlines()).T
    assert len(a_s) > 110
    assert np.median(abs(b_s - 1 - (a_s - 0.5) / 0.8)) < 0.03


def test_not_even_force_replaces_the_labels_that_are_carried(align, tmp_path):
    gig(SHORT).write(tmp_path / "b.wav")
    assert "given for two files" in align("--labels", "a.txt", "-o", "a.txt", "--force")[2]


def test_another_piece_and_labels_of_another_take_write_nothing(align, tmp_path):
    gig(STRANGER).write(tmp_path / "b.wav")
    code, _, err = align("--labels", "a.txt", "-o", "b.txt")
    assert code == 1 and "does not sound like the same piece" in err
    gig(SHORT).write(tmp_path / "b.wav")
    (tmp_path / "a.txt").write_text("0:00 verse\n1:30 chorus\n")
    code, _, err = align("--labels", "a.txt", "-o", "b.txt")
    assert code == 1 and err.startswith('a.txt:2: "chorus" starts at 90.0 s')
    assert not (tmp_path / "b.txt").exists()
