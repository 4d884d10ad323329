name: Lantern
takes:
  - {file: ../takes/lantern.ogg, labels: ../takes/lantern.txt}
  - ../takes/lantern.mid
standby:
  - amp: {preset: 12B, snapshot: 1}
  - mixer: {scene: 4}
  - mixer: {levels: {vocal: 0, guitar: -6}}
  - lights: {look: calm}
sections:
  verse:
    - desk: {send: /cue, args: [verse]}
    - desk: {send: /look, args: [1, 0.5, amber], once: false}
  chorus:
    - do: lift
    - desk: {send: /cue, args: [chorus]}
    - mixer: {levels: {guitar: 3 dB over the vocal}, fade: 100ms}
    - mixer: {talk: true}
    - amp: {sysex: F0 7D 01 02 F7, once: false}
    - amp: {note: 40, velocity: 90, length: 200ms, once: false}
    - page: 2
  outro:
    - desk: {send: /cue, args: [outro]}
    - amp: {cc: 70, value: 127}
    - lights: {channels: {20: 255}}
    - page: 3
