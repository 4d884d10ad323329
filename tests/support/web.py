"""A real daemon with --web on a free port, and Chromium to look at it."""

import contextlib
import http.client
import json
import shutil
import socket
import struct
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.cli.command import Running

WAIT_MS = 90_000  # only a failing test waits so long
SIZES = {"phone": (390, 844), "tablet": (820, 1180), "laptop": (1366, 768)}
# So that the browser contacts nothing but the page.
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.*, EXCLUDE localhost",
]
OPEN_ADDRESS = "127.0.0.2"  # loopback still, but the server takes it for a network


class Served(Running):
    """`stagebridge run SETLIST --web`. SETLIST may be a folder. Give "--no-pd" if the test needs no Pd."""

    def __init__(self, setlist, *args, web="0"):
        super().__init__(setlist, "--web", web, *args)

    @property
    def url(self):
        """With a slash at its end, and no secret."""
        return self.wait_for("web")["url"]

    def link(self, role="full"):
        """The secret link, "full" or "watch", of a daemon started with web=f"{OPEN_ADDRESS}:0"."""
        return json.loads(Path(self.wait_for("web")["links"]).read_text())[role]

    def cookie(self, role="full"):
        """The header that a browser sends once it has opened that link."""
        answer = self.request("/?" + urlsplit(self.link(role)).query)
        return {"Cookie": answer.headers["Set-Cookie"].partition(";")[0]}

    def request(self, path, method="GET", body=None, headers=None):
        """The path goes as it is, and no redirect is followed. The answer has `status`, `headers` and `body`."""
        with contextlib.closing(http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=WAIT_MS / 1000)) as line:
            line.request(method, path, body, headers or {})
            answer = line.getresponse()
            answer.body = answer.read()
            return answer

    def socket(self, headers=None):
        return contextlib.closing(Socket(self.url, headers or {}))


class Socket:
    """The page's WebSocket without a browser. `status` is 101 if it has opened."""

    def __init__(self, url, headers):
        address = urlsplit(url)
        self._plug = socket.create_connection((address.hostname, address.port), WAIT_MS / 1000)
        self._file = self._plug.makefile("rb")
        opening = {"Host": address.netloc, "Upgrade": "websocket", "Connection": "Upgrade"}
        opening |= {"Sec-WebSocket-Key": "A" * 22 + "==", "Sec-WebSocket-Version": "13", **headers}
        lines = ["GET /socket HTTP/1.1", *(f"{name}: {value}" for name, value in opening.items()), "", ""]
        self._plug.sendall("\r\n".join(lines).encode())
        self.status = int(self._file.readline().split()[1])
        http.client.parse_headers(self._file)

    def send(self, command):
        data = (command if isinstance(command, str) else json.dumps(command)).encode()
        length = bytes([0x80 | len(data)]) if len(data) < 126 else struct.pack(">BH", 0xFE, len(data))
        self._plug.sendall(b"\x81" + length + bytes(4) + data)  # a mask of zeros

    def wait_for(self, kind):
        """The next message of that kind, or None if the server hangs up first."""
        with contextlib.suppress(ConnectionError):
            while len(head := self._file.read(2)) == 2 and head[0] != 0x88:
                length = (
                    head[1] if head[1] < 126 else int.from_bytes(self._file.read(2 if head[1] == 126 else 8), "big")
                )
                data = self._file.read(length)
                if head[0] == 0x81 and len(data) == length and (message := json.loads(data))["event"] == kind:
                    return message
        return None

    def close(self):
        self._file.close()
        self._plug.close()


@contextlib.contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("needs Chromium")
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=WAIT_MS)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@contextlib.contextmanager
def holding(button):
    """The mouse is down on it meanwhile."""
    button.hover()
    button.page.mouse.down()
    yield
    button.page.mouse.up()


def open_page(browser, errors, size="laptop", **options):
    """A page with cookies and storage of its own. What goes wrong in it is added to `errors`."""
    width, height = SIZES[size]
    context = browser.new_context(viewport={"width": width, "height": height}, **options)
    context.set_default_timeout(WAIT_MS)
    page = context.new_page()

    def note(message):
        # The browser itself reports each refusal that the page goes on to explain, and each try at reconnecting.
        expected = ("status of 400", "status of 409", "WebSocket connection to", *page.allowed_errors)
        if message.location.get("url", "").endswith("/socket"):
            return
        if message.type == "error" and not any(words in message.text for words in expected):
            errors.append(f"{message.text} ({message.location.get('url')})")

    page.allowed_errors = []  # a test adds the words of any other error that it causes on purpose
    page.on("console", note)
    page.on("pageerror", lambda error: errors.append(str(error)))
    return page
