"""Following with drums and bass in the input: python -m benchmarks.band"""

import numpy as np

from tests.support import band
from tests.support.following import follow
from tests.support.music import MELODY, RIFF, STRUM, gig, strummed

SONGS = [MELODY, RIFF, STRUM]
PLAYED = [MELODY, RIFF, strummed("D--UDU-U", "D-D-DUDU")]
MANNERS = [("nylon", 0.85), ("electric", 1.0), ("driven", 1.2)]


def main():
    nights = [(song, gig(song, timbre=timbre, tempo=tempo)) for song in PLAYED for timbre, tempo in MANNERS]
    for below_db in (None, 12, 6):
        errors, wrong = [], 0
        for song, night in nights:
            audio = night.audio()
            if below_db:
                audio = band.under(audio, band.rhythm_section(night, song), below_db)
            cues = follow(SONGS, audio).cues
            for played in night.sections:
                own = [cue for cue in cues if cue[:2] == played[:2] and played.start_s - 1 < cue[2] < played.end_s + 1]
                cues = [cue for cue in cues if cue not in own[:1]]
                if played is not night.sections[0]:
                    errors.append(abs(own[0][2] - played.start_s) if own else np.inf)
            wrong += len(cues)
        within = " ".join(f"{np.mean(np.less(errors, ms / 1000)):.0%} within {ms} ms," for ms in (100, 300))
        print(f"{f'band {below_db} dB below' if below_db else 'no band'}: {len(errors)} cues, {within} {wrong} wrong")


if __name__ == "__main__":
    main()
