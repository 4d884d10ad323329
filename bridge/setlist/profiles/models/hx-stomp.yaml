version: 1
title: Line 6 HX Stomp
protocol: midi
source: Line 6's support pages, and the Morningstar OpenMIDI database.
unconfirmed:
  - That presets 01A to 42C are programs 0 to 125. If yours differ, send a plain program.
  - That it answers at the soundcheck.
query: {ask: {sysex: F0 7E 7F 06 01 F7}, answer: F0 7E}
tap: {cc: 64, value: 127}
words:
  preset:
    doc: Loads a preset.
    value: {presets: 01A-42C}
    message: {program: "{value}"}
  snapshot:
    doc: Selects a snapshot.
    value: {whole: [1, 3]}
    message: {cc: 69, value: "{value - 1}"}
  next_snapshot: {doc: The next snapshot., message: {cc: 69, value: 8}}
  previous_snapshot: {doc: The previous snapshot., message: {cc: 69, value: 9}}
  bypass:
    doc: Bypasses everything.
    value: {choice: {"on": 0, "off": 127}}
    message: {cc: 70, value: "{value}"}
  expression:
    doc: Expression pedals.
    each: {whole: [1, 2]}
    value: {whole: [0, 127]}
    message: {cc: "{n}", value: "{value}"}
  footswitch:
    doc: Presses a footswitch.
    value: {whole: [1, 5]}
    message: {cc: "{value + 48}", value: 127}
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
