version: 1
name: Friday
devices: rig.yaml
groups:
  lift:
    - amp: {snapshot: 2}
    - lights: {look: big}
songs:
  - {from: songs/lantern.yaml, bpm: 120}
  - name: Fähre
    takes:
      - {file: takes/ferry.mid, labels: takes/ferry.csv}
      - file: takes/ferry.mid
        labels: {out: 0:00.5, back: 3.5 - 0:06.5}
    score: scores/ferry.txt
    standby:
      - amp: {program: 3, bank: 1, bank_lsb: 2, channel: 2}
      - page: 1
    sections:
      out:
        - desk: {send: /cue, args: [out]}
      back:
        repeat: true
        optional: true
        actions:
          - desk: {send: /cue, args: [back]}
