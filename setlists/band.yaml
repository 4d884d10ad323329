# Most of what a setlist can say. `check` passes with no gear; `run` needs the MIDI ports that rig.yaml names.
version: 1
name: Friday
devices: rig.yaml

songs:
  - name: Harbour
    takes:
      - {file: demo/takes/harbour.ogg, labels: demo/takes/harbour.txt}
    standby:                            # sent before the first note
      - amp: {program: 12, bank_lsb: 1}
      - keys: {program: 4}
      - page: 1
    sections:
      verse 1: &verse                   # `&verse` names these actions, and `*verse` uses them again
        - amp: {cc: 69, value: 0}
        - desk: {send: /wash, args: [1, 0.5, amber], once: false}   # state: put right after a jump
      chorus 1:
        - amp: {cc: 69, value: 2}
        - desk: {send: /wash, args: [1, 1.0, white], once: false}
        - page: 2
      verse 2: *verse
      chorus 2:
        repeat: true                    # we sometimes go round again
        actions:
          - amp: {cc: 69, value: 2}
          - desk: {send: /cue/go, args: ["1.10"]}                   # in quotes, a cue number stays text
          - {page: 3, lead: 3s}
      outro:
        - keys: {note: 36, velocity: 90, length: 2s, delay: 500ms}

  - name: Night Train
    capo: 2                             # two frets higher than in the take
    takes:
      - file: demo/takes/night-train.ogg
        labels:                         # times, in place of a label file
          riff: 0:00.5
          chorus 1: 0:05.5
          chorus 2: 0:10.5
          ending: 0:15.5 - 0:18
    standby:
      - amp: {program: 20, bank_lsb: 1}
      - page: 4
    sections:
      chorus 2: {optional: true}        # left out when time is short
      ending:
        - desk: {send: /blackout, delay: 2.5s}
