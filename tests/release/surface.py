"""Describes the public surface as lists of short lines, so that a removal is a line that has gone."""

import importlib
import inspect
import json
import re

from tests.release.product import of
from tests.release.tour import USES

MODULES = ("bridge.listen", "bridge.follow.dtw")
MADE_BY_USERS = ("Tuner", "ChordEar", "Resonators")  # the other classes are results and errors
ANY_NUMBER = 99  # of words, for a command that takes a list
_OPTION = re.compile(r"^ {2}(-\S.*?)(?: {2}|$)", re.MULTILINE)


def write(pinned, tour):
    commands = re.findall(r"^ {4}(\w+)", tour.product.output("--help"), re.MULTILINE)
    parts = {
        "commands": {name: command(tour.product, name) for name in ["", *commands]},
        "python": {f"{m}.{name}": parameters(m, name) for m in MODULES for name in importlib.import_module(m).__all__},
        "events": {use: event_keys(getattr(tour, use)) for use in USES},
        "actions": actions(tour),
        "setlist": setlist_words(tour.product),
    }
    (pinned / "surface").mkdir(exist_ok=True)
    for name, part in parts.items():
        text = json.dumps(part, indent=1, ensure_ascii=False)
        (pinned / "surface" / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def read(pinned, name):
    return json.loads((pinned / "surface" / f"{name}.json").read_text(encoding="utf-8"))


def command(product, name):
    """From `--help`: its flags, and the fewest and the most words that it takes besides."""
    text = product.output(*name.split(), "--help")
    flags = []
    for spellings in _OPTION.findall(text):
        value = " VALUE" if " " in spellings.split(", ")[-1] else ""
        flags += [spelling.split()[0] + value for spelling in spellings.split(", ")]
    usage = text.split("\n\n")[0].removeprefix(f"usage: stagebridge {name}")
    required, optional = usage, []
    while inner := re.search(r"\[([^][]*)\]", required):
        required, optional = required.replace(inner[0], "", 1), [*optional, inner[1]]
    fewest = len(re.sub(r"\(.*?\)", "CHOICE", required).replace("...", "").split())
    listed = text.partition("positional arguments:\n")[2].split("\n\n")[0]
    most = ANY_NUMBER if any("..." in part for part in optional) else len(re.findall(r"^ {2}\S", listed, re.MULTILINE))
    return {"flags": sorted(flags), "fewest": fewest, "most": most}


def parameters(module, name):
    """For each way to call it, the lines that callers rely on, and the parameters that they must give."""
    value = getattr(importlib.import_module(module), name)
    if inspect.isclass(value) and name not in MADE_BY_USERS:
        return {}
    calls = {"()": value, ".hear()": value.hear} if inspect.isclass(value) else {"()": value}
    return {call: _signature(function) for call, function in calls.items()}


def _signature(function):
    accepts, required = [], []
    found = [parameter for parameter in inspect.signature(function).parameters.values() if parameter.name != "self"]
    for place, parameter in enumerate(found):
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            accepts.append(f"{parameter.name} at {place}")
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            accepts.append(f"{parameter.name} by keyword")
        collects = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if parameter.default is parameter.empty and not collects:
            required.append(parameter.name)
    return {"accepts": accepts, "required": required}


def event_keys(events):
    """Lines such as "section.song: text". A null says nothing of a key's type, and gives only the key."""
    lines = set()

    def add(path, value):
        lines.add(path)
        if value is not None:
            kinds = {bool: "boolean", int: "number", float: "number", str: "text", list: "list", dict: "object"}
            lines.add(f"{path}: {kinds[type(value)]}")
        for item in value if isinstance(value, list) else ():
            for key in item if isinstance(item, dict) else ():
                add(f"{path}[].{key}", item[key])

    for event in events:
        for key in event.keys() - {"event"}:
            add(f"{event['event']}.{key}", event[key])
    return sorted(lines - {line.partition(":")[0] for line in lines if ":" in line})


def actions(tour):
    """What each section sends. `audition` leaves out the missing amp, whose messages the rehearsal has."""
    lines = {section: messages(events) for section, events in tour.auditions.items()}
    return {**lines, "amp": sorted(set(messages(of(tour.rehearse, "action", device="amp"))))}


def messages(events):
    """Each message and page, without its time."""
    keys = ("device", "send", "args", "program", "bank_msb", "bank_lsb", "cc", "value", "note", "velocity", "sysex")
    sent = [event for event in events if event["event"] in ("action", "page")]
    return sorted(" ".join(f"{key}={e[key]!r}" for key in (*keys, "channel", "page") if key in e) for e in sent)


def setlist_words(product):
    """Every key and every fixed value in the schema of a setlist, wherever it stands."""
    words = set()

    def visit(node):
        if isinstance(node, dict):
            if isinstance(node.get("properties"), dict):
                words.update(f"key {key}" for key in node["properties"])
            words.update(f"value {value}" for value in node.get("enum", [node["const"]] if "const" in node else []))
        for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
            visit(child)

    visit(json.loads(product.output("schema")))
    return sorted(words)
