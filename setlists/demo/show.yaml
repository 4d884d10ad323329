# The demo's show, and a starting point for your own. In this folder, try:
#
#   stagebridge check show.yaml
#   stagebridge rehearse show.yaml gig.ogg --pause 38.2-45.2
name: Demo

# The gear, under names of your choice. `stagebridge demo` puts stand-ins in its place.
devices:
  lights: {osc: "127.0.0.1:9000"}
  amp:    {osc: "127.0.0.1:9001"}    # a MIDI amp would be {midi: Helix, channel: 1}
  tablet: {osc: "127.0.0.1:9002"}

# What turns the pages of a score app. The stage page (--web) needs none of this to turn a `score`.
pages:
  device: tablet
  next: {send: /page/next}
  previous: {send: /page/previous}

# The space bar always pauses and resumes. A MIDI foot switch would be:
# pedal: {midi: FS-6, cc: 80}

songs:
  - name: Harbour
    takes:                           # a recording of the song, and its section labels from Audacity
      - {file: takes/harbour.ogg, labels: takes/harbour.txt}
    score:                           # each screen shows the part of its choice
      guitar: scores/harbour.pdf     # turned by the `page` actions below
      lyrics: scores/harbour.txt     # follows its own headings
    standby:                         # sent before the first note
      - amp: {send: /preset, args: [clean]}
      - page: 1
    sections:                        # named as in the labels
      verse 1:
        - lights: {send: /look, args: [moonlight]}
      chorus 1:
        - lights: {send: /look, args: [amber]}
      verse 2:
        - lights: {send: /look, args: [sea green]}
        - page: 2                    # pages turn a little early
      chorus 2:                      # the same notes as chorus 1, but a cue of its own
        - lights: {send: /look, args: [sunrise]}
        - amp: {send: /preset, args: [shimmer]}
      outro:
        - lights: {send: /look, args: [one spot]}

  - name: Night Train
    takes:
      - {file: takes/night-train.ogg, labels: takes/night-train.txt}
    score:
      guitar: {file: scores/night-train.pdf, turns: {chorus 2: 2}}   # a part with page breaks of its own
      lyrics: scores/night-train.txt
    standby:
      - amp: {send: /preset, args: [crunch]}
      - page: 3
    sections:
      riff:
        - lights: {send: /look, args: [red]}
      chorus 1:
        - lights: {send: /look, args: [chase]}
      chorus 2:
        - lights: {send: /look, args: [full white]}
        - amp: {send: /preset, args: [lead]}
      ending:
        - lights: {send: /look, args: [backlight]}
