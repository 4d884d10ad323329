version: 1
title: Neural DSP Quad Cortex
protocol: midi
source: Neural DSP's manual, and the Morningstar OpenMIDI database.
setup: The tuner word needs CorOS 2.1 or later.
unconfirmed:
  - That 17A is program 0 of the second bank, as the maker's example says 1. If presets from 17A on are one out, set upper_offset to 1.
tap: {cc: 44, value: 127}
options:
  setlist: {whole: [0, 12], doc: "0 is the factory's, 1 is My Presets, and the rest are yours."}
  upper_offset: {whole: [0, 1], default: 0, doc: Added to the program from 17A on.}
words:
  preset:
    doc: Loads a preset.
    value: {presets: 1A-32H}
    message: {program: "{value % 128 + value // 128 * upper_offset}", bank: "{value // 128}", bank_lsb: "{setlist}"}
  scene:
    doc: Selects a scene.
    value: {choice: {a: 0, b: 1, c: 2, d: 3, e: 4, f: 5, g: 6, h: 7}}
    message: {cc: 43, value: "{value}"}
  footswitch:
    doc: Presses a footswitch.
    value: {choice: {a: 35, b: 36, c: 37, d: 38, e: 39, f: 40, g: 41, h: 42}}
    message: {cc: "{value}", value: 127}
    state: false
  mode:
    doc: The footswitches' mode, by its number on the wire.
    value: {whole: [0, 2]}
    message: {cc: 47, value: "{value}"}
  tuner:
    doc: Shows the tuner.
    value: {choice: {"on": 127, "off": 0}}
    message: {cc: 45, value: "{value}"}
  expression:
    doc: Expression pedals.
    each: {whole: [1, 2]}
    value: {whole: [0, 127]}
    message: {cc: "{n}", value: "{value}"}
  tap: {doc: One tap., message: {cc: 44, value: 127}}
