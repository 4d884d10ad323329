"""Uses every command that prints JSON on a pinned show. The same tour is made of a release and of today's code."""

import time
import urllib.request
from functools import cached_property

import numpy as np
import soundfile

from tests.release.product import TIMEOUT_S, osc
from tests.release.stored import logged_frames, rename_show

USES = ("check", "soundcheck", "match", "audition", "shows", "listening")
SECTIONS = [("Lantern", "verse"), ("Lantern", "chorus"), ("Lantern", "outro"), ("Fähre", "out"), ("Fähre", "back")]
FRAMES_AT_ONCE = 40  # fewer than a socket's buffer holds


class Tour:
    """Each name in USES is a list of events. A command is run once, when its events are first asked for."""

    def __init__(self, show):
        self.show, self.product = show, show.product
        self.take = show.folder / "takes" / "lantern.ogg"
        self.pages = {}  # by use and address: where it led, and the kind of content
        self.answer_to_hello = None

    @cached_property
    def check(self):
        return self.product.events("check", self.show.friday)

    @cached_property
    def soundcheck(self):
        """It fails, because the rig's input, amp and pedal are missing."""
        return self.product.events("check", self.show.friday, "--live", "--wait", 0, "--listen", 0, code=1)

    @cached_property
    def rehearse(self):
        return self.product.events("rehearse", self.show.friday, self._part_of_take("gig", 0, None, silence_s=10))

    @cached_property
    def match(self):
        return self.product.events("match", self.show.friday, self._part_of_take("phrase", 4.5, 8.5))

    @cached_property
    def auditions(self):
        """The events of each section. The command exits 1, because the amp is missing."""
        return {
            f"{song}: {section}": self.product.events("audition", self.show.friday, song, section, "--hold", 0, code=1)
            for song, section in SECTIONS
        }

    @property
    def audition(self):
        return [event for events in self.auditions.values() for event in events]

    @property
    def shows(self):
        return [*self.rehearse, *self.by_hand, *self.frames, *self.resumed, *self.idle]

    @cached_property
    def by_hand(self):
        with self.product.run(self.show.friday, "--no-pd", "--fresh", "--web", 0) as show:
            show.wait_for("standby")
            self.answer_to_hello = show.hello()
            self._open_pages("by_hand", show)
            show.ask("/stagebridge/next", answer="section")
            show.ask("/stagebridge/pause", answer="pause")
            show.ask("/stagebridge/goto", "Lantern", "outro", answer="section")
            show.ask("/stagebridge/resume", 1, answer="resume")
            show.send(osc("/stagebridge/pause", 0))  # a button that is let go
            time.sleep(0.6)  # a second step within half a second is ignored
            show.ask("/stagebridge/previous", answer="section")
            show.ask("/stagebridge/goto", "Fähre", answer="standby", song="Fähre")
            show.ask("/stagebridge/panic", answer="pause")
            show.ask("/no/such/address", answer="warning")
            rename_show(self.show.friday)
            show.wait_for("reload")
            show.ask("/stagebridge/note", 60, answer="input")
        return show.events

    @cached_property
    def frames(self):
        """The frames of the release's own patch, as from a user's copy of it."""
        with self.product.run(self.show.friday, "--no-pd", "--fresh") as show:
            for number, (_, values) in enumerate(logged_frames(self.show.pinned / "logs" / "paused.showlog")):
                show.send(osc("/stagebridge/frame", *values))
                if number % FRAMES_AT_ONCE == 0:
                    show.hello()
            show.hello()
        return show.events

    @cached_property
    def resumed(self):
        self.show.put_state("paused", age_s=60)
        with self.product.run(self.show.friday, "--no-pd") as show:
            show.hello()
        return show.events

    @cached_property
    def idle(self):
        (empty := self.product.folder / "empty").mkdir()
        with self.product.run(empty, "--no-pd", "--web", 0) as show:
            show.wait_for("idle")
            self._open_pages("idle", show)
        return show.events

    @cached_property
    def listening(self):
        """These lines have no `event`, so each is given its command as one."""
        time_s = np.arange(44100) / 44100
        lines = []
        for command, pitches_hz in (("tune", [220]), ("chords", [220, 261.6, 329.6])):
            sound = self.product.folder / f"{command}.wav"
            soundfile.write(sound, sum(0.2 * np.sin(2 * np.pi * hz * time_s) for hz in pitches_hz), 44100)
            for name, args in ((command, [sound]), (f"{command} --play", ["--play", sound])):
                lines += [{**line, "event": name} for line in self.product.events(command, *args)]
        return lines

    def _part_of_take(self, name, start_s, end_s, silence_s=0):
        audio, rate = soundfile.read(self.take)
        part = audio[round(start_s * rate) : end_s and round(end_s * rate)]
        hiss = np.random.default_rng(0).normal(0, 2e-4, silence_s * rate)
        soundfile.write(path := self.product.folder / f"{name}.wav", np.concatenate([part, hiss]), rate)
        return path

    def _open_pages(self, use, show):
        url = show.wait_for("web")["url"].rstrip("/")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for address in ("/", "/room"):
            with opener.open(url + address, timeout=TIMEOUT_S) as page:
                self.pages[use, address] = page.url.removeprefix(url), page.headers.get_content_type()
