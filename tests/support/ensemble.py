"""One song as a guitar, a voice and a band play it."""

from dataclasses import replace

from bridge.songs.learn import Recording, learn
from tests.support import band
from tests.support.following import frames_of
from tests.support.music import strummed
from tests.support.score import Performance, melody

FORM = ("verse 1", "chorus 1", "outro")
TUNE = {
    "verse": melody("E4 - E4 C4 A3 - . . | A3 C4 F4 - E4 C4 . . | G4 - E4 G4 E4 - C4 . | D4 - B3 D4 G3 - . ."),
    "chorus": melody("A4 - A4 F4 D4 - F4 . | G4 - B4 - G4 D4 . . | C5 - G4 E4 G4 - . . | G#4 - E4 - B3 - . ."),
    "outro": melody("F4 - A4 F4 C4 - . . | E4 C4 B3 C4 A3 - - -"),
}
SONG = replace(strummed(), form=FORM)


def perform(parts, seed, pattern="D-DU-UDU", tempo=1.0, transpose=0):
    """The truth and the sound, with these of "guitar", "voice" and "band"."""

    def played(song):
        timbre = ("steel", "nylon")[seed % 2]
        return Performance(timbre, seed).rest(1).play(song, FORM, tempo, jitter_s=0.01, transpose=transpose).rest(1)

    night = played(strummed(pattern, pattern))
    tracks = [night.audio()] if "guitar" in parts else []
    if "voice" in parts:
        tracks.append(band.singer(played(replace(SONG, parts=TUNE)).notes, night.seconds, seed))
    if "band" in parts:
        tracks.append(band.rhythm_section(night, SONG))
    audio = tracks[0]
    for track in tracks[1:]:
        audio = band.under(audio, track, 0)
    return night, audio


def learned(night, audio):
    return learn([Recording(frames_of(audio), [(played.start_s, played.end_s) for played in night.sections])])
