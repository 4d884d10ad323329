# An amp, a mixer, lamps and a lighting desk, each in its own words. Put your gear's addresses in place of 127.0.0.1.
version: 1
name: Saturday

devices:
  amp: {model: helix, midi: Helix, tempo: auto}
  desk: {model: eos, osc: 127.0.0.1}
  mixer:
    model: x32
    osc: 127.0.0.1
    names: {vocal: 1, lead guitar: 3, keys: 5}   # the mixer's channels
  lights:
    artnet: 127.0.0.1
    universe: 0
    fixtures:
      left: {address: 1, channels: [dimmer, red, green, blue]}
      right: {address: 5, channels: [dimmer, red, green, blue]}
      spot: {address: 10}                        # a plain dimmer
    groups:
      wash: [left, right]
    looks:
      calm: {wash: blue 40%, spot: 60%}
      big: {left: amber, right: "#ff2040", spot: full}

groups:                                          # `- do: lift` stands for these
  lift:
    - amp: {snapshot: 2}
    - lights: {look: big, fade: 300ms}

safe:                                            # on panic
  - amp: {snapshot: 1}
  - lights: {set: {all: white 50%}}

songs:
  - songs/harbour.yaml                           # a song in its own file
