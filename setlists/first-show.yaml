# The least that makes a show: one song, one device, a few cues.
# Try it with:  stagebridge check setlists/first-show.yaml
name: First show

devices:
  desk: {osc: "127.0.0.1:9000"}         # where your lighting program listens

pedal: {key: pagedown}                  # a Bluetooth page turner; the space bar always works too

songs:
  - name: Harbour
    takes:                              # a rehearsal, and where its sections start
      - {file: demo/takes/harbour.ogg, labels: demo/takes/harbour.txt}
    sections:                           # names from the labels; list only those with cues
      verse 1:
        - desk: {send: /cue/1/start}
      chorus 1:
        - desk: {send: /cue/2/start}
      outro:
        - desk: {send: /cue/3/start, delay: 2s}
