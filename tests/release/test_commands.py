"""Commands, flags, JSON events, web addresses and environment variables."""

import importlib.metadata
import os
import re
from pathlib import Path

import pytest

from tests.release import surface
from tests.release.product import Product, of
from tests.release.tour import USES

DOCS = Path(__file__).parents[2] / "docs"
# These need an audio or MIDI port, a whole demo, an open network or a browser. The docs must go on promising them.
ONLY_DOCUMENTED = [
    ("prompt", "message"),
    ("port", "kind", "name", "full_name"),
    ("received", "device", "send", "args"),
    ("/?key=SECRET",),
    ("/#stage", "/#both", "/#score", "/#hearing"),
    ("MIDO_BACKEND",),
]


def test_distribution_installs_the_command():
    assert "stagebridge" in importlib.metadata.distribution("stagebridge").entry_points.names


def test_every_command_takes_its_flags_and_words(pinned, show):
    for name, then in surface.read(pinned, "commands").items():
        today = surface.command(show.product, name)
        assert set(then["flags"]) - set(today["flags"]) == set(), name
        assert today["fewest"] <= then["fewest"], name
        assert today["most"] >= then["most"], name


@pytest.mark.parametrize("use", USES)
def test_events_keep_their_keys_and_types(pinned, tour, use):
    today = set(surface.event_keys(getattr(tour, use)))
    today |= {line.partition(":")[0] for line in today}
    assert set(surface.read(pinned, "events")[use]) - today == set()


def test_events_keep_the_words_that_programs_compare(tour):
    def values(events, kind, key):
        return {event[key] for event in of(events, kind)}

    assert values(tour.shows, "section", "how") >= {"start", "turn", "goto"}
    assert values(tour.shows, "action", "why") >= {"cue", "standby", "early", "correction", "panic"}
    assert values(tour.shows, "status", "status") >= {"waiting", "following"}
    assert values(tour.shows, "input", "source") >= {"pd", "notes"}
    assert values(tour.soundcheck, "soundcheck", "part") >= {"port", "device", "input", "pedal"}
    assert values(tour.soundcheck, "soundcheck", "verdict") >= {"ok", "failed", "unknown"}


def test_pages_keep_their_addresses(tour):
    assert tour.by_hand and tour.idle
    assert tour.pages["by_hand", "/"] == ("/", "text/html")
    assert tour.pages["by_hand", "/room"] == tour.pages["idle", "/room"] == ("/room", "text/html")
    assert tour.pages["idle", "/"] == ("/room", "text/html")


@pytest.mark.parametrize("names", ONLY_DOCUMENTED, ids=lambda names: names[0])
def test_docs_keep_what_cannot_be_tried_here(names):
    lines = [line for page in DOCS.rglob("*.md") for line in page.read_text(encoding="utf-8").splitlines()]
    assert any(set(names) <= set(re.findall(r"`([^`]+)`", line)) for line in lines)


def test_state_variable_names_the_folder_of_logs(show, tour):
    assert Path(of(tour.by_hand, "ready")[0]["log"]).is_relative_to(show.product.state)


def test_log_size_variable_of_zero_keeps_no_log(show):
    with Product(show.product.folder, STAGEBRIDGE_LOG_MB=0).run(show.friday, "--no-pd", "--fresh") as run:
        assert run.wait_for("ready")["log"] is None


@pytest.mark.parametrize("chosen", ["STAGEBRIDGE_CACHE", "XDG_CACHE_HOME"])
def test_folder_variables_place_the_cache_and_the_state(show, tmp_path, chosen):
    setlist = tmp_path / "show.yaml"
    takes = (show.folder / "takes").as_posix()
    setlist.write_text(f"songs: [{{name: A, takes: [{{file: '{takes}/ferry.mid', labels: {{a: 0.5}}}}]}}]")
    env = {"STAGEBRIDGE_CACHE": None, "STAGEBRIDGE_STATE": None, "XDG_STATE_HOME": tmp_path / "xdg"}
    product = Product(tmp_path, **{**env, "HOME": tmp_path / "home", chosen: tmp_path / "chosen"})
    with product.run(setlist, "--no-pd") as run:
        assert Path(run.wait_for("ready")["log"]).is_relative_to(tmp_path / "xdg" / "stagebridge")
    assert any(path.is_file() for path in (tmp_path / "chosen").rglob("*"))


def test_pd_variable_overrides_the_search(show, tmp_path):
    product = Product(tmp_path, STAGEBRIDGE_PD=tmp_path / "no-pd-here")
    done = product.call("check", show.friday)
    assert done.returncode == 1
    assert "no-pd-here" in done.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a file that refuses every write")
def test_debug_variable_shows_the_traceback(tmp_path):
    with open("/dev/full", "w") as full:
        assert "Traceback" in Product(tmp_path, STAGEBRIDGE_DEBUG=1).call("schema", stdout=full).stderr
        assert "Traceback" not in Product(tmp_path).call("schema", stdout=full).stderr


def test_mistakes_keep_their_exit_codes(tmp_path):
    product = Product(tmp_path)
    assert product.call("check", "missing.yaml").returncode == 1
    assert product.call("check", "--no-such-flag").returncode == 2
