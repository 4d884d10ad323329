"""The rehearsal room as a user finds their way in it: by the words on the page."""

import json

from playwright.sync_api import expect

from bridge.setlist.load import load_setlist
from tests.support.music import SHORT, write_take

SETLIST = """\
# Friday
devices:
  desk: {{osc: "127.0.0.1:{port}"}}   # front of house
songs:
  - name: "<b>x</b>"
    takes: [{{file: takes/pebble.wav, labels: takes/pebble.txt}}]
    sections:
      chorus:
        - desk: {{send: /chorus}}
  # the quiet one
  - name: Second
    takes: [{{file: takes/pebble.wav, labels: {{all: 0:00.5}}}}]
"""


def small_show(folder, port):
    folder.mkdir()
    write_take(folder, SHORT)
    (folder / "show.yaml").write_text(SETLIST.format(port=port))
    return folder / "show.yaml"


def resting(serve, setlist, **options):
    """A daemon with no show on, as it found no setlist when it started."""
    aside = setlist.rename(setlist.with_suffix(".aside"))
    daemon = serve(setlist, "--no-pd", **options)
    daemon.wait_for("idle")
    aside.rename(setlist)
    return daemon


def starts(setlist, song=0):
    return {label.section: label.start_s for label in load_setlist(setlist).songs[song].takes[0].labels}


def order(daemon, name, headers=None, /, **body):
    answer = daemon.request(f"/room/{name}", "POST", json.dumps(body), headers)
    return answer.status, json.loads(answer.body)


class Room:
    def __init__(self, page, daemon, step="record"):
        self.page, self.dialog = page, page.get_by_role("dialog")
        self.notice, self.handles = page.locator("#notice"), page.locator(".handle")
        page.goto(f"{daemon.url}room#{step}")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def step(self, name):
        self.page.get_by_role("navigation").get_by_role("link", name=name).click()

    def field(self, label):
        return self.dialog.get_by_label(label, exact=True)

    def save(self):
        self.press("Save")
        expect(self.dialog).to_have_count(0)

    def name_section(self, number, name):
        self.page.get_by_label(f"Name of section {number}").fill(name)
        self.page.keyboard.press("Enter")
        expect(self.button(f"Play {name}")).to_be_visible()

    def point_at(self, time_s):
        """On the waveform."""
        box = self.page.locator("#wave").bounding_box()
        seconds = float(self.page.get_by_role("slider", name="Playhead").get_attribute("aria-valuemax"))
        return box["x"] + box["width"] * time_s / seconds, box["y"] + box["height"] / 2

    def drop(self, file, name):
        """As from the desktop."""
        self.page.evaluate("window.chooser = Object.assign(document.createElement('input'), {type: 'file'}), 0")
        self.page.evaluate_handle("chooser").as_element().set_input_files(file)
        script = """(name) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([chooser.files[0]], name));
            document.querySelector("main").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }"""
        self.page.locator("main").wait_for()
        self.page.evaluate(script, name)
