version: 1
title: Line 6 Helix
protocol: midi
source: Line 6's manual for the Floor, LT and Rack, and the Morningstar OpenMIDI database.
setup: Never pass a sustain pedal on to it, as that control is its tap.
unconfirmed:
  - Older firmware may lose a snapshot that comes while a preset loads. If so, give the device a settle of 350ms.
query: {ask: {sysex: F0 7E 7F 06 01 F7}, answer: F0 7E}
tap: {cc: 64, value: 127}
options:
  setlist: {whole: [1, 8], doc: "The Helix's setlist. Without it, the one that is open."}
words:
  preset:
    doc: Loads a preset.
    value: {presets: 01A-32D}
    message: {program: "{value}", bank_lsb: "{setlist - 1}"}
  snapshot:
    doc: Selects a snapshot.
    value: {whole: [1, 8]}
    message: {cc: 69, value: "{value - 1}"}
  expression:
    doc: Expression pedals.
    each: {whole: [1, 3]}
    value: {whole: [0, 127]}
    message: {cc: "{n}", value: "{value}"}
  footswitch:
    doc: Presses a footswitch.
    value: {choice: {1: 49, 2: 50, 3: 51, 4: 52, 5: 53, 7: 54, 8: 55, 9: 56, 10: 57, 11: 58}}
    message: {cc: "{value}", value: 127}
    state: false
  looper:
    doc: The looper's switches.
    cases:
      record: {cc: 60, value: 127}
      overdub: {cc: 60, value: 0}
      play: {cc: 61, value: 127}
      stop: {cc: 61, value: 0}
    state: false
  tuner: {doc: Toggles the tuner., message: {cc: 68, value: 127}}
  tap: {doc: One tap., message: {cc: 64, value: 127}}
