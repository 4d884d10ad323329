from tests.cli.conftest import desk, pebble  # noqa: F401 - the fixtures
from tests.support.jack import jack  # noqa: F401 - the fixture
