import pytest


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Song databases go to a folder of the session's own, for child processes too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STAGEBRIDGE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
