import pytest

from tests.release.stored import PINNED, StoredShow
from tests.release.tour import Tour


@pytest.fixture(scope="session", params=sorted(path.name for path in PINNED.iterdir() if path.is_dir()))
def pinned(request):
    """The folder of each release in turn."""
    return PINNED / request.param


@pytest.fixture(scope="session")
def show(pinned, tmp_path_factory):
    """Shared, so that today's code learns the songs only once."""
    with StoredShow(pinned, tmp_path_factory.mktemp("release")) as made:
        yield made


@pytest.fixture(scope="session")
def tour(show):
    return Tour(show)
