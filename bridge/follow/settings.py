"""The follower's settings. docs/following.md explains the parts, and `python -m benchmarks.gigs` scores them.

Chances are per frame, and odds are in nats.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # Evidence. Neighbouring frames say the same, and real playing strays further than generated playing.
    literal_trust: float = 0.7  # share of the network's nats that is believed, for a player who keeps the take's notes
    free_trust: float = 0.55  # and for one who keeps its chords and pulse
    search_trust: float = 0.9  # and for either, until the player is found
    pulse_nats: float = 0.5  # for a new note, for each standard deviation by which the take's beat calls for one
    literal_par_nats: float = 0.04  # what other music scores over the network's guess, in a frame, as a literal player
    search_leeway_nats: float = 0.03  # for a free player, in a frame of the song that is due
    free_leeway_nats: float = 0.065  # in a frame, for a free player once the song is under way
    same_key_share: float = 1.2  # of what the playing scores anywhere in a song, as other music in its key would
    free_same_key_relief: float = 0.6  # share of that which a free strummer is let off
    other_key_nats: float = 0.01  # against a key that the song is not known to be in, likewise

    # Time: a steady pulse and a rubato are followed side by side, and the playing picks between them.
    drift: float = 0.01  # change of log tempo in a second, as a standard deviation; a rubato has 18 times as much
    jitter_s: float = 0.017  # early or late in a second, likewise; a rubato strays three times as far
    tempo_spread: float = 0.17  # of log tempo about the take's, for a player who comes in
    style_change: float = 0.03  # between literal and free, and between steady and loose, in a second

    # Stopping and straying.
    hold_nats: float = 3.0  # against holding, for a sure new note or two seconds of music
    stray: float = 1e-5  # the player leaves the song in mid-section; 20 times as often, they stop or hold a note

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
    turn_nats: float = 1.0  # the odds that it then needs against all else
    close_turn_nats: float = 1.3  # more, for a player who keeps close to the take
    first_notes_nats: float = 2.0  # how much its first notes may speak against it
    close_first_notes_nats: float = 2.5  # less, for a player who keeps close to the take
    attack_nats: float = 0.4  # less again, until its attack has been heard
    start_nats: float = 1.4  # for a song, against being lost
    opening_nats: float = 5.0  # more at its first moment, and long after it
    singing_nats: float = 3.5  # and more for a mix
    sure_margin: float = 0.12  # by which its cost must be under the threshold, once the opening is over
    jump_nats: float = 3.0  # for an unexpected place in the same song, likewise
    rival_nats: float = 2.0  # for either, against all other places

    # Silence.
    quiet_s: float = 0.6  # of it ends a last chord, and makes the next sound a first one


SETTINGS = Settings()
