from tests.support.jack import jack  # noqa: F401 - the fixture
