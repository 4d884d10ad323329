version: 1
title: Fractal Axe-Fx III
protocol: midi
source: Fractal Audio's wiki, and the AxeFxControl and VController projects.
setup: These words need no setup. It has no fixed controls, so assign any others in MIDI/Remote.
query:
  ask: {sysex: "F0 00 01 74 {unit} 0C 7F", checksum: xor}
  answer: "F0 00 01 74 {unit} 0C"
tap: {sysex: "F0 00 01 74 {unit} 10", checksum: xor}
options:
  unit: {whole: [0, 127], default: 0x10, doc: The model's byte in sysex.}
words:
  preset:
    doc: Loads a preset, counted from 0.
    value: {whole: [0, 1023]}
    message: {program: "{value % 128}", bank: "{value // 128}"}
  scene:
    doc: Selects a scene.
    value: {whole: [1, 8]}
    message: {sysex: "F0 00 01 74 {unit} 0C {value - 1}", checksum: xor}
    state: true
  tuner:
    doc: Shows the tuner.
    value: {choice: {"on": 1, "off": 0}}
    message: {sysex: "F0 00 01 74 {unit} 11 {value}", checksum: xor}
    state: true
  bpm:
    doc: The tempo.
    value: {whole: [24, 250]}
    message: {sysex: "F0 00 01 74 {unit} 14 {value % 128} {value // 128}", checksum: xor}
    state: true
  tap:
    doc: One tap.
    message: {sysex: "F0 00 01 74 {unit} 10", checksum: xor}
