import shlex
import sys

import pytest

from bridge.ear import pd
from bridge.errors import UserError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="wraps Pd in shell scripts")


def wrapper(path, flags=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\nexec {shlex.quote(str(pd.find_pd()))} {flags} "$@"\n')
    path.chmod(0o755)
    return path


def test_the_override_may_name_a_macos_app(tmp_path, monkeypatch):
    program = wrapper(tmp_path / "Pd-0.55-2.app/Contents/Resources/bin/pd")
    monkeypatch.setenv("STAGEBRIDGE_PD", str(tmp_path / "Pd-0.55-2.app"))
    assert pd.find_pd() == program


def test_a_wrong_override_is_not_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("STAGEBRIDGE_PD", str(tmp_path / "nothing"))
    with pytest.raises(UserError, match=r"STAGEBRIDGE_PD is .* no Pd there"):
        pd.find_pd()


def test_a_missing_pd_says_what_to_install(monkeypatch):
    monkeypatch.delenv("STAGEBRIDGE_PD", raising=False)
    monkeypatch.setattr(pd, "_places", list)
    with pytest.raises(UserError, match=r"not installed\. Install"):
        pd.find_pd()


def test_a_pd_without_fiddle_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("STAGEBRIDGE_PD", str(wrapper(tmp_path / "pd", "-nostdpath")))
    with pytest.raises(UserError, match=r"lacks its pitch tracker, fiddle~\. Install"):
        pd.find_pd()


def test_a_pd_without_fast_forward_is_called_too_old(tmp_path, monkeypatch):
    program = wrapper(tmp_path / "pd")
    program.write_text(program.read_text().replace("exec", "echo \"pd: no method for 'fast-forward'\"; exec", 1))
    monkeypatch.setenv("STAGEBRIDGE_PD", str(program))
    with pytest.raises(UserError, match=r"too old.* Install"):
        pd.find_pd()


def test_another_program_called_pd_is_passed_over(tmp_path, monkeypatch):
    real = pd.find_pd()
    (tmp_path / "pd").write_text("#!/bin/sh\necho PagerDuty\n")
    (tmp_path / "pd").chmod(0o755)
    monkeypatch.delenv("STAGEBRIDGE_PD", raising=False)
    monkeypatch.setattr(pd, "_places", lambda: [tmp_path / "pd", real])
    assert pd.find_pd() == real


@pytest.mark.parametrize(
    ("platform", "older", "newer"),
    [
        ("darwin", "Applications/Pd-0.99-9.app/Contents/Resources/bin/pd", "Pd-0.100-0.app"),
        ("win32", "pd-0.99-9/bin/pd.exe", "pd-0.100-0"),
    ],
)
def test_the_newest_pd_in_the_usual_place_is_found(tmp_path, monkeypatch, platform, older, newer):
    wrapper(tmp_path / older)
    newest = wrapper(tmp_path / older.replace(newer.replace("100-0", "99-9"), newer))
    monkeypatch.delenv("STAGEBRIDGE_PD", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("ProgramFiles", str(tmp_path))
    monkeypatch.setattr(pd.shutil, "which", lambda _: None)
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(pd.sys, "platform", platform)
        assert newest in [pd._program_at(place) for place in pd._places()][:1]
