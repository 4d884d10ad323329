"""The follower's settings. docs/following.md explains the parts, and `python -m benchmarks.gigs --fit` fits them.

Chances are per frame, and odds are in nats.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # Evidence. Neighbouring frames say the same, and real playing strays further than generated playing.
    literal_trust: float = 0.8  # share of the network's nats that is believed, for a player who keeps the take's notes
    free_trust: float = 0.65  # and for one who keeps its chords and pulse
    search_trust: float = 1.0  # and for either, until the player is found
    literal_par_nats: float = 0.04  # what other music scores over the network's guess, in a frame, as a literal player
    search_leeway_nats: float = 0.015  # for a free player, in a frame of the song that is due
    free_leeway_nats: float = 0.07  # in a frame, for a free player once the song is under way
    same_key_share: float = 1.0  # of what the playing scores anywhere in a song, which other music in its key would too
    other_key_nats: float = 0.01  # against a key that the song is not known to be in, likewise

    # Time: a steady pulse and a rubato are followed side by side, and the playing picks between them.
    steady_drift: float = 0.01  # change of log tempo in a second, as a standard deviation
    loose_drift: float = 0.18
    jitter_s: float = 0.017  # early or late in a second, likewise; a rubato strays three times as far
    tempo_spread: float = 0.17  # of log tempo about the take's, for a player who comes in
    loose_share: float = 0.25  # of players who come in
    style_change: float = 0.03  # between literal and free, and between steady and loose, in a second

    # Stopping and straying.
    hold: float = 2e-4  # the player stops or holds a note
    hold_nats: float = 3.0  # against holding, for a sure new note or two seconds of music
    stray: float = 1e-5  # the player leaves the song in mid-section

    # At the end of a section, against 1 for the next one.
    other_section: float = 0.04  # the same one again, or the one after the next
    leave: float = 0.04  # for other music; and as much for stopping there, or holding the last note

    # Coming in while lost, against 1 for the place that is due.
    enter_first_sound: float = 0.3  # the chance of it at the first sound after a silence
    enter_between_songs: float = 3e-4  # at any other moment
    enter_in_song: float = 0.002  # likewise, soon after the song was last followed
    enter_elsewhere: float = 0.2  # shared by the song's other sections, and again by the other songs' starts
    enter_other_key: float = 0.004  # each
    enter_listed: float = 3e-4  # each place of the ranked list, in a song that is not under way
    memory_s: float = 25.0  # after being lost for this long, the song may have been given up

    # The ranked list.
    listed_nats: float = 12.0  # for a listed place, for each 1 by which its cost is under the threshold
    threshold: float = 0.55  # the highest cost that is listed, unless a section has its own

    # Deciding.
    crossed: float = 0.45  # the chance that the next section has begun, for its cue to fire
    turn_nats: float = 1.7  # the odds that it then needs against all else
    first_nats: float = 0.0  # and what its first notes must say against other music and sections, at once
    heard_nats: float = -0.3  # once the attack has been heard
    late_nats: float = -0.8  # and when the cue is about to be late
    literal_nats: float = 0.8  # more than those, from a player who keeps the take's notes
    start_nats: float = 1.4  # for a song, against being lost
    opening_nats: float = 4.0  # more at its first moment, and long after it
    jump_nats: float = 3.0  # for an unexpected place in the same song, likewise
    rival_nats: float = 2.0  # for either, against all other places
    lost_after_s: float = 2.0  # of straying

    # Silence.
    quiet_s: float = 0.6  # of it ends a last chord, and makes the next sound a first one


SETTINGS = Settings()
