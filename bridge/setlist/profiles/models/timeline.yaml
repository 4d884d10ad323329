version: 1
title: Strymon TimeLine
protocol: midi
source: Strymon's manual, and the Pencil Research MIDI database.
unconfirmed:
  - That it answers at the soundcheck.
query: {ask: {sysex: F0 7E 7F 06 01 F7}, answer: F0 7E}
tap: {cc: 93, value: 127}
words:
  preset:
    doc: Loads a preset.
    value: {presets: 00A-99B}
    message: {program: "{value % 128}", bank: "{value // 128}"}
  bypass:
    doc: Bypasses the effect.
    value: {choice: {"on": 0, "off": 127}}
    message: {cc: 102, value: "{value}"}
  mix:
    doc: The mix knob.
    value: {whole: [0, 127]}
    message: {cc: 14, value: "{value}"}
  expression:
    doc: The expression pedal.
    value: {whole: [0, 127]}
    message: {cc: 100, value: "{value}"}
  looper:
    doc: The looper's switches.
    cases:
      record: {cc: 87, value: 127}
      play: {cc: 86, value: 127}
      stop: {cc: 85, value: 127}
    state: false
  tap: {doc: One tap., message: {cc: 93, value: 127}}
