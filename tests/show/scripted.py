"""Setlists without files, and a show that is told what the follower believes."""

from pathlib import Path

from bridge.follow.belief import Belief, Entry, Upcoming
from bridge.setlist.actions import Action, Control, Osc, Page, Program
from bridge.setlist.model import Input, PageTurner, Section, Setlist, Song
from bridge.show.events import Send
from bridge.show.show import Show

STEP_S = 0.025
TURNER = PageTurner("tablet", Osc("next"), Osc("previous"))


def shot(address, **timing):
    return Action("desk", Osc(address), **timing)


def preset(number, **timing):
    return Action("amp", Program(1, number), "program", **timing)


def cc(value, control=69, device="amp", **timing):
    return Action(device, Control(1, control, value), f"cc {control}", **timing)


def page(number, **timing):
    return Action("tablet", Page(number), "page", **timing)


def song(*sections, standby=(), name="Harbour"):
    """Each section is a list of actions, or a Section. Lists are named a, b, c..."""
    named = [s if isinstance(s, Section) else Section("abcdefgh"[i], tuple(s)) for i, s in enumerate(sections)]
    return Song(name, (), tuple(named), tuple(standby))


def setlist(*songs, latency_s=0.0, pages=TURNER):
    return Setlist("Friday", Path("friday.yaml"), songs, input=Input(latency_s=latency_s), pages=pages)


def word(message):
    if isinstance(message, Program):
        return f"preset {message.program}"
    return message.address if isinstance(message, Osc) else f"cc{message.control}={message.value}"


class Night:
    """Each step gives the messages that it sent, as words. `events` keeps everything."""

    def __init__(self, *songs, **settings):
        self.show = Show(setlist(*songs, **settings))
        self.time_s, self.events, self._place = 0.0, [], (None, None)
        self.at_start = self._sent(self.show.start())

    def hear(self, status="following", **belief):
        self.time_s += STEP_S
        return self._sent(self.show.hear(Belief(self.time_s, status, *self._place, **belief)))

    def enter(self, section, how="turn", song=0, **belief):
        self._place = (song, section)
        return self.hear(entered=Entry(song, section, how), **belief)

    def play(self, seconds, status="following", **belief):
        return [word for _ in range(round(seconds / STEP_S)) for word in self.hear(status, **belief)]

    def predict(self, in_s):
        return self.hear(upcoming=Upcoming(self._place[1] + 1, in_s))

    def end(self):
        ended, self._place = self._place[0], (None, None)
        return self.hear("waiting", ended=ended)

    def goto(self, section, song=0):
        self._place = (song, section)
        return self._sent(self.show.goto(song, section))

    def pause(self):
        return self._sent(self.show.pause("pedal"))

    def resume(self):
        return self._sent(self.show.resume("pedal"))

    def wait(self, seconds):
        return self._sent(self.show.wait(seconds))

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def _sent(self, events):
        self.events += events
        return [word(event.message) for event in events if isinstance(event, Send)]
