import signal

import pytest


@pytest.fixture(scope="session", autouse=True)
def signals_reach_children():
    """Under nohup or in the background, children would inherit that these are ignored. A handler is not inherited."""
    for name in ("SIGHUP", "SIGINT"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda *_: None)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Song databases go to a folder of the test run's own, for child processes too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STAGEBRIDGE_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("STAGEBRIDGE_STATE", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(autouse=True)
def state_folder(tmp_path_factory, monkeypatch):
    """Each test's shows start from the top, however the test before ended its own."""
    folder = tmp_path_factory.mktemp("state")
    monkeypatch.setenv("STAGEBRIDGE_STATE", str(folder))
    return folder
