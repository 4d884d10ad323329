"""The most that a setlist may hold. Each is far above real use, and keeps a hostile file from using up memory."""

MEGABYTE = 1 << 20

MAX_YAML_BYTES = 8 * MEGABYTE
MAX_LABEL_BYTES = 1 * MEGABYTE
MAX_MIDI_BYTES = 8 * MEGABYTE
MAX_DEPTH = 32  # lists and tables inside each other; the format needs 9
MAX_VALUES = 1_000_000  # in one YAML file, counting what its aliases stand for
MAX_SONGS = 5000
MAX_TAKES = 20  # of one song
MAX_LABELS = 1000  # of one take
MAX_ALL_LABELS = 200_000  # of all takes together: many songs may name one long label file
MAX_DEVICES = 200
MAX_PEDALS = 16
MAX_NAME = 200  # characters
MAX_TEXT = 4096  # characters of a path, an OSC address or an OSC argument
MAX_OSC_ARGS = 64
MAX_SYSEX_BYTES = 4096
MAX_TAKE_S = 4 * 3600  # a later label is a count of samples, not of seconds
MAX_PROBLEMS = 200  # told at once; past this they have one cause, such as a moved folder
MAX_ALL_YAML_BYTES = 32 * MEGABYTE  # of a setlist with its rig, songs and profiles
MAX_OSC_BYTES = 60_000  # of one message: it must fit a datagram
MAX_CUE_ACTIONS = 5000  # of one section, with its groups and looks written out
MAX_ALL_ACTIONS = 1_000_000  # of all sections together, likewise
MAX_GROUPS = 1000  # of actions in one file; of fixtures, and looks, in one device
MAX_GROUP_DEPTH = 8  # groups that use groups, and profiles that extend profiles
MAX_WORDS = 200  # of one profile; likewise its options, and the choices of one word
DMX_CHANNELS = 512
MAX_PARTS = 32  # of one song's score
MAX_SCORE_FILES = 200  # of one part
MAX_SCORE_BYTES = 200 * MEGABYTE  # of one PDF or image
MAX_IMAGE_PIXELS = 64_000_000  # more than a phone's photo, or an A3 scan at 400 dpi
MAX_LYRICS_BYTES = 1 * MEGABYTE
