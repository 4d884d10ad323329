version: 1
title: Kemper Profiler
protocol: midi
source: Kemper's manual and MIDI documentation, and the Morningstar OpenMIDI database.
setup: Use Performance mode. In Browser mode, assign programs to rigs and send a plain program.
query: {ask: {sysex: F0 00 20 33 02 7F 43 00 00 01 F7}, answer: F0 00 20 33}
tap: {cc: 30, value: 0}  # a 1 that is left held starts the beat scanner
options:
  slot: {whole: [1, 5], default: 1, doc: The slot of a performance.}
words:
  performance:
    doc: Loads a slot of a performance.
    value: {whole: [1, 125]}
    message:
      program: "{(5 * (value - 1) + slot - 1) % 128}"
      bank_lsb: "{(5 * (value - 1) + slot - 1) // 128}"
  modules:
    doc: Switches effect modules, cutting their tails.
    each: {choice: {a: 17, b: 18, c: 19, d: 20, x: 22, mod: 24, delay: 26, reverb: 28}}
    value: {choice: {"on": 1, "off": 0}}
    message: {cc: "{n}", value: "{value}"}
    slot: "module {n}"
  with_tails:
    doc: Switches the delay or reverb, and lets it ring out.
    each: {choice: {delay: 26, reverb: 28}}
    value: {choice: {"on": 1, "off": 0}}
    message: {cc: "{n + 1}", value: "{value}"}
    slot: "module {n}"
  tuner:
    doc: Shows the tuner.
    value: {choice: {"on": 1, "off": 0}}
    message: {cc: 31, value: "{value}"}
  wah:
    doc: The wah pedal.
    value: {whole: [0, 127]}
    message: {cc: 1, value: "{value}"}
  volume:
    doc: The volume pedal.
    value: {whole: [0, 127]}
    message: {cc: 7, value: "{value}"}
  morph:
    doc: The morph pedal.
    value: {whole: [0, 127]}
    message: {cc: 11, value: "{value}"}
  tap: {doc: One tap., message: {cc: 30, value: 0}}
