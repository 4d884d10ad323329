# A rig: the gear that stays the same from one setlist to the next. band.yaml uses it.
devices:
  desk:
    osc: "127.0.0.1:9000"
    tempo: {send: /tempo}               # the followed tempo, in BPM
  amp:
    midi: Helix                         # any part of the port's name
    channel: 1
    tempo: {tap: {cc: 64, value: 127}}  # four taps when the tempo changes; or `tempo: clock`
  keys: {midi: Synth, channel: 2, lead: 150ms}   # slow to load, so its cues go early
  tablet: {midi: iPad}

input: {channel: 1}

pedal:                                  # any of them pauses and resumes
  - {midi: FS-6, cc: 80, kind: momentary}
  - {key: left}

pages:                                  # teach the score app these two messages
  device: tablet
  next: {note: 62}
  previous: {note: 60}
