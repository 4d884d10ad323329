import contextlib

import pytest

from tests.cli.conftest import datagrams, desk, night, pebble, venue  # noqa: F401 - the fixtures
from tests.support.web import Served, chromium, open_page


@pytest.fixture(scope="package")
def browser():
    """Playwright keeps an event loop running in this thread meanwhile, so `asyncio.run` needs a thread of its own."""
    with chromium() as launched:
        yield launched


@pytest.fixture
def new_page(browser):
    """new_page("phone") opens another screen. An error in the console of any fails the test."""
    errors, pages = [], []

    def make(size="laptop", **options):
        pages.append(open_page(browser, errors, size, **options))
        return pages[-1]

    yield make
    seen = list(errors)
    for page in pages:
        page.context.close()
    assert not seen


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def serve(monkeypatch):
    """serve(setlist_or_folder, "--no-pd") starts a daemon, which is stopped after the test."""
    monkeypatch.setenv("STAGEBRIDGE_DEBUG", "1")  # the server's tracebacks then reach the daemon's stderr
    with contextlib.ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(Served(*args, **options))
