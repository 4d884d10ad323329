import pytest


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Song databases go to a folder of the session's own, for child processes too."""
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
