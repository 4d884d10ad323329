"""The follower's settings. Chances are per frame unless they say otherwise; docs/following.md explains the parts."""

from typing import NamedTuple


class Stance(NamedTuple):
    """How a frame is weighed."""

    network: float  # share of the network's nats that is believed: real playing strays further than generated playing
    outline: float  # nats for an outline that is the same, against one with nothing in common
    pulse: float  # nats for a new note on the take's beat, for each standard deviation of the beat's call
    other_music: float  # nats for being lost, as the best of many wrong paths gains something on any music
    stillness: float  # more of those, as `outline` but against the playing of just before


# Evidence
FOLLOWING = Stance(0.35, 0.18, 1.1, 0.035, 0.0)  # believes little, so that the pulse outweighs a changed strum
SEARCHING = Stance(0.6, 0.7, 0.4, 0.04, 0.15)  # lost within a song, and at a fresh sound between songs
GUARDED = Stance(0.6, 0.7, 0.4, 0.1, 0.28)  # once sound has gone on that began as no song
FRESH_S = 2.5  # which is after this long
OTHER_SONG_STILLNESS = 0.3  # and so much more against every song but the one in hand
OPENING_S = 12.0  # from then on, only this much of the expected song counts as in hand
OTHER_MUSIC_SHARE = 0.2  # while following, being lost earns at most this share of what the playing usually does
STILL_S = 1.0  # how long ago "just before" is
OUTLINE_PAR = 0.55  # the likeness that says nothing either way
FRAME_NATS = 3.0  # the most that one frame can say, for or against
REST_S = 0.3  # a silence longer than this says nothing but that it is one
SILENCE_NATS = 0.25  # against a frame in which the take sounds, for a frame of such silence

# Time: a steady pulse and a rubato are followed side by side, and the playing picks between them
SLOWEST, FASTEST = 0.47, 2.13  # against the take: half and double tempo, with room to catch up
STEADY_TEMPI, LOOSE_TEMPI = 45, 19
STEADY_DRIFT, LOOSE_DRIFT = 0.015, 0.18  # change of log tempo in a second, as a standard deviation
STEADY_JITTER_S, LOOSE_JITTER_S = 0.015, 0.04  # early or late in a second, likewise
STEADY_SHARE = 0.7  # of new entries
CHANGE_OF_MANNER = 0.002  # between steady and loose, per second
TEMPO_SPREAD = 0.17  # of log tempo about the take's at an entry
ODD_TEMPO = 0.06  # share of entries at any tempo at all

# Stopping and straying
HOLD = 2e-4  # the player stops or holds a note
HOLD_ONSET_NATS = 3.0  # against holding, for a sure new note
HOLD_SOUND_NATS = 0.04  # against holding, for a frame of sound
GO_ON = 0.25  # a hold ends at a sure new note
GO_ON_UNHEARD = 0.002  # or without one
GIVE_UP = 0.002  # a hold turns into being lost: half way after eight seconds
STRAY = 1e-6  # the player leaves the song in mid-section
STRAY_WAITING = 1e-4  # what sounded like a song was none
STRAY_OPEN = 0.01  # the same in an open-ended section

# At the end of a section, against 1 for the next one
REPEAT = 0.025
SKIP = 0.025  # one section
LEAP = 0.01  # shared by all the others
LEAVE = 0.04  # for other music
LINGER = 0.03  # stopping there, or holding the last note
HINTED = 0.5  # what a hint allows, or what follows a section that sounded the same

# Coming in while lost
ENTER = 1e-4  # to a song, in the middle of other sound
ENTER_IN_SONG = 0.002  # back from a solo
AWAY_S = 1.5  # astray for less than this is a slip, not a solo
ABANDONED_S = 25.0  # and after this long the song may have been given up: the follower is guarded again
ENTER_QUIET = 0.004  # in silence, where the first notes may be missing
ENTER_FRESH = 0.3  # at the first sound after a silence
UNPROMPTED = 1e-3  # of those, where only a fresh sound is likely: other songs, and late starts
QUIET_S = 0.6  # of silence makes the next sound fresh
EXPECTED_START = 1.0  # between songs: the start of the next one
LATE_START = 0.15  # shared by its other sections
OTHER_SONG = 0.2  # shared by the starts of all other songs
COME_BACK = 1.0  # lost in a song: the section after the one that was left
SAME_PLACE = 0.3  # where it was left, and likewise that section's start
ELSEWHERE = 0.3  # shared by the song's other sections
NEXT_SONG = 0.1
ANYWHERE = 1e-5  # shared by all frames of all songs
ANYWHERE_IN_SONG = 0.03  # shared by all frames of the song in hand
WATCHED_SONGS, WATCHED_SECTIONS = 6, 12  # starts that are tried at every frame; the search finds the others

# Counting time while the player is not followed
COUNT_ERROR_S, COUNT_DRIFT, WIDEST_COUNT_S = 0.3, 0.06, 4.0  # it may be out by this, and by that share of the time
PLAYED_ON_ODDS = 20.0  # against all else, after a fault that the player cannot have noticed
MAY_HAVE_PLAYED_ON_ODDS = 0.3  # after a pause, or a silence that began abruptly
COAST_S = 5.0  # in which the sound must bear the count out

# Deciding: odds are in nats
CROSSED = 0.35  # the chance that the next section has begun, for its cue to fire
TURN_WAITS_S = (0.0, 0.05, 0.17, 0.25)  # since it began
TURN_NATS = (4.2, 3.0, 2.6, 2.3)  # the odds that it then needs against all else
TURN_LIBERTY = (0.0, 1.8, 3.0, 3.5)  # less these, for a player who takes full liberty with the take
WRONG_NOTES_NATS = 7.0  # more for notes that have nothing in common with the section's first ones
USUAL_SLACK = 0.1  # of likeness under the player's usual, before that counts
UNSTRUCK_NATS = 2.0  # more while no new note has been heard, for a player who takes none
EARLY_NOTE_S = 0.15  # how early that note may come
LITERAL_LIKENESS = 0.69, 0.81  # of outlines, at which there is full liberty, and none
LITERAL_NATS = 0.14, 0.19  # of evidence per frame, likewise
LIBERTY_S = 25.0  # over which those are measured
FIND_NATS = 4.0  # for a place that was not expected, against being lost
FIND_WAITING_NATS = 7.0  # the same between songs
FIND_DUE_NATS = 3.0  # for the one that is due
RIVAL_NATS, RIVAL_DUE_NATS = 2.5, 1.5  # likewise, against all other places
RIVAL_LIBERTY_NATS = 4.0  # more for a jump, from a player who takes full liberty
RIVAL_OPENING = (0.7, 1.6), (6.0, 1.5)  # a song's start waits longer at first, as it may be a late start: seconds, nats
RIVAL_LIKELY_NATS = 2.2  # for one of several sections that may come next, against the others
LOST_AFTER_S = 2.0  # of straying
DIED_AWAY_S = 0.7  # of silence after the last section
LOYALTY_NATS = 0.03  # per frame: the most that the cued section is favoured while it fits
LOYALTY_FREE_NATS = 0.05  # and whether it fits or not, for a player who takes full liberty
TWIN_NATS = 0.1  # and against those that sound the same
FIT_S = 1.0  # over which that fit is measured

# The ranked list
UNHEARD_COST = 0.6  # of unrelated music; a match that has only just begun is charged this for the rest
MATCH_LENGTHS_S = (0.6, 0.85, 1.2)  # a section gets one of these
FOILS_LISTED = 0.2  # share of the time that other music in the same style may pass a section's threshold
LOWEST_THRESHOLD, HIGHEST_THRESHOLD = 0.42, 0.5  # another instrument or strum alone can cost the lowest
TAKES_MARGIN = 0.15  # a threshold is this much over what two takes cost against each other
ALIKE_COST = 0.2  # two sections that match under this sound the same
BREATH_S = 0.5  # a silence that ends every match
WAKE_S = 0.3  # astray for this long, the whole library is searched again: in good time for AWAY_S
LISTED = 5  # matches shown
LOOK_AROUND = 0.01  # the belief in being lost from which listed places are handed to the tracker
HINDSIGHT_FRAMES = 96  # of past playing that a newly listed place is checked against
WORTH_WATCHING = 1e-10  # the least belief for which it is handed to the tracker

# The tempo that goes to gear
TEMPO_SMOOTHING_S = 2.0

# The forecast
CLEAR_START_NATS = 0.5  # a start that stands out less than this from the moments around it gets a warning
