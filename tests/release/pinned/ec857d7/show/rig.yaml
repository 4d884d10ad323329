devices:
  desk: {osc: "127.0.0.1:39101"}
  tablet: {osc: "127.0.0.1:39102"}
  mixer:
    model: mixer.yaml
    osc: "127.0.0.1:39103"
    names: {vocal: 1, guitar: 2}
  lights:
    artnet: "127.0.0.1:39104"
    universe: 0
    fixtures:
      left: {address: 1, channels: drgb}
      spot: {address: 10}
    groups:
      wash: [left]
    looks:
      calm: {wash: blue 40%, spot: 60%}
      big: {left: "#ff2040", spot: full}
  amp: {model: helix, midi: No Such Amp, channel: 1}
input: {instrument: guitar, device: No Such Interface, channel: 1, gain: 0, latency: 0ms}
pedal:
  - {midi: No Such Pedal, cc: 80, kind: momentary}
  - {key: left, does: next}
pages:
  device: tablet
  next: {send: /next}
  previous: {send: /previous}
safe:
  - desk: {send: /look, args: [safe], once: false}
