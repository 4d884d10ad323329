# The score app is on a MIDI port that is missing, so page turns are lost.
name: Saturday
devices: rig.yaml
pages: {device: amp, next: {note: 62}, previous: {note: 60}}
groups:
  lift:
    - amp: {snapshot: 3}
songs:
  - songs/lantern.yaml
