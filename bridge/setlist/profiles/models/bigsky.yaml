version: 1
title: Strymon BigSky
protocol: midi
source: Strymon's manual, and the Pencil Research MIDI database.
setup: This is for the first BigSky. The MX differs.
unconfirmed:
  - That it answers at the soundcheck.
query: {ask: {sysex: F0 7E 7F 06 01 F7}, answer: F0 7E}
tap: {cc: 93, value: 127}
words:
  preset:
    doc: Loads a preset.
    value: {presets: 00A-99C}
    message: {program: "{value % 128}", bank: "{value // 128}"}
  bypass:
    doc: Bypasses the effect.
    value: {choice: {"on": 0, "off": 127}}
    message: {cc: 102, value: "{value}"}
  mix:
    doc: The mix knob.
    value: {whole: [0, 127]}
    message: {cc: 15, value: "{value}"}
  expression:
    doc: The expression pedal.
    value: {whole: [0, 127]}
    message: {cc: 100, value: "{value}"}
  hold:
    doc: Holds the reverb.
    value: {choice: {"on": 127, "off": 0}}
    message: {cc: 97, value: "{value}"}
  tap: {doc: One tap., message: {cc: 93, value: 127}}
