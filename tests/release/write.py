"""Has a release write its stored files and describe its public surface. See README.md."""

import argparse
import contextlib
import shutil
import sys
import tempfile
import time
from pathlib import Path

import mido
import soundfile

from tests.release import stored, surface
from tests.release.product import Peer, Product
from tests.release.tour import Tour
from tests.support import piano
from tests.support.music import take
from tests.support.score import Song, melody

LANTERN = Song(
    "Lantern",
    120,
    {
        "verse": melody("A3 C4 E4 A4 G4 - E4 - | D4 F4 A4 F4 E4 - B3 -"),
        "chorus": melody("C5 - G4 C5 D5 - B4 G4 | E5 - C5 A4 B4 D5 G#4 -"),
        "outro": melody("Bb3 D4 F4 Bb4 Ab4 Eb4 C4 Eb4 | F#4 C#4 A3 E4 A3 - - -"),
    },
    ("verse", "chorus", "outro"),
)
FERRY = Song(
    "Fähre",
    120,
    {"out": melody("E3 B3 F#4 G#3 B3 - C#4 E3 F#3 - D#4 -"), "back": melody("F3 Ab3 Db4 - Eb3 G3 Bb3 - C3 G3 F3 -")},
    ("out", "back"),
)
LOG_WRITTEN_S = 1.0  # the log is written four times a second


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("code", type=Path, help="an untouched copy of the release")
    parser.add_argument("name", help="its folder under pinned/, which holds the show's text files")
    args = parser.parse_args()
    sys.path.insert(0, str(args.code.resolve()))
    pinned = stored.PINNED / args.name
    write_music(pinned)
    stored.WRITTEN_IN.mkdir()
    try:
        write_stored_files(pinned, Product(stored.WRITTEN_IN))
    finally:
        shutil.rmtree(stored.WRITTEN_IN)
    with tempfile.TemporaryDirectory() as folder, stored.StoredShow(pinned, Path(folder)) as show:
        surface.write(pinned, Tour(show))


def write_music(pinned):
    takes = pinned / "show" / "takes"
    take(LANTERN).write(takes / "lantern.ogg", rate=22050)
    take(LANTERN).write_labels(takes / "lantern.txt")
    write_midi(takes / "lantern.mid", take(LANTERN, tempo=1.1).notes)
    write_midi(takes / "ferry.mid", take(FERRY).notes)
    (pinned / "piano").mkdir(exist_ok=True)
    soundfile.write(pinned / "piano" / "waltz.ogg", piano.play([n for n in piano.waltz() if n[0] < 2.9]), piano.RATE)


def write_midi(path, notes):
    ticks_per_s, track, now = 960, mido.MidiTrack(), 0
    changes = [(note.start_s + 0.95 * note.length_s, 0, note.pitch) for note in notes]
    for time_s, velocity, pitch in sorted(changes + [(note.start_s, 90, note.pitch) for note in notes]):
        tick = round(time_s * ticks_per_s)
        track.append(mido.Message("note_on", note=round(pitch), velocity=velocity, time=tick - now))
        now = tick
    mido.MidiFile(tracks=[track]).save(path)


def write_stored_files(pinned, product):
    folder = shutil.copytree(pinned / "show", product.folder / "show")
    stored.date_takes(folder)
    for part in ("cache", "state", "logs"):
        (pinned / part).mkdir(exist_ok=True)
    product.output("check", folder / "friday.yaml")
    for song in stored.SONGS:
        shutil.copyfile(stored.database_path(product, song), pinned / "cache" / f"{song}.npz")
    gig = take(LANTERN, "nylon", seed=1, tempo=1.05).write(product.folder / "gig.wav")
    nights = {"paused": (play_and_pause, "--play", gig), "panic": (edit_and_panic, "--no-pd")}
    nights["lost-turns"] = (lose_page_turns, "--no-pd")
    with contextlib.ExitStack() as gear:
        for port in stored.PORTS.values():
            gear.enter_context(contextlib.closing(Peer(port)))
        for night, (act, *flags) in nights.items():
            setlist = folder / f"{stored.NIGHTS[night]}.yaml"
            with product.run(setlist, *flags) as show:
                act(show, setlist)
                time.sleep(LOG_WRITTEN_S)
                show.kill()
            time.sleep(LOG_WRITTEN_S)
            shutil.copyfile(stored.state_path(product, setlist), pinned / "state" / f"{night}.json")
            shutil.copyfile(show.wait_for("ready")["log"], pinned / "logs" / f"{night}.showlog")
    shutil.copyfile(pinned / "piano" / "waltz.ogg", product.folder / "waltz.ogg")
    product.output("transcribe", "waltz.ogg", "--analysis", "waltz.analysis")
    for name in ("waltz.analysis", "waltz.mid"):
        shutil.copyfile(product.folder / name, pinned / "piano" / name)


def play_and_pause(show, setlist):
    show.wait_for("section", section="outro")
    time.sleep(0.5)
    show.ask("/stagebridge/pause", answer="pause")


def edit_and_panic(show, setlist):
    """It goes on from the night before, so its log begins with a saved state."""
    show.wait_for("restore")
    show.ask("/stagebridge/resume", answer="resume")
    stored.rename_show(setlist)
    show.wait_for("reload")
    show.ask("/stagebridge/goto", "Fähre", answer="standby")
    show.ask("/no/such/address", answer="warning")
    show.ask("/stagebridge/goto", "Lantern", "chorus", answer="section")
    time.sleep(1.0)
    show.ask("/stagebridge/panic", answer="panic")


def lose_page_turns(show, setlist):
    show.wait_for("standby")
    show.ask("/stagebridge/goto", "Lantern", "outro", answer="section")


if __name__ == "__main__":
    main()
