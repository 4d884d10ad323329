# One song, for any setlist that has these devices and the group "lift". full-rig.yaml uses it.
name: Harbour
takes:                                           # paths start from this file
  - {file: ../demo/takes/harbour.ogg, labels: ../demo/takes/harbour.txt}
standby:
  - amp: {preset: 12B, snapshot: 1}
  - mixer: {levels: {vocal: 0, keys: -6, lead guitar: -9}}
  - lights: {look: calm}
sections:
  chorus 1:
    - do: lift
    - desk: {cue: "1.10"}
  verse 2:
    - amp: {snapshot: 1}
    - lights: {look: calm, fade: 2s}
  chorus 2:
    - do: lift
    - mixer: {levels: {lead guitar: 3 dB over the keys}, fade: 1s}
  outro:
    - lights: {look: blackout, fade: 4s}
