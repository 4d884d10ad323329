version: 1
extends: hx-stomp
title: Line 6 HX Stomp XL
unconfirmed:
  - That presets 01A to 32D are programs 0 to 127. If yours differ, send a plain program.
  - That it answers at the soundcheck.
words:
  preset:
    doc: Loads a preset.
    value: {presets: 01A-32D}
    message: {program: "{value}"}
  snapshot:
    doc: Selects a snapshot.
    value: {whole: [1, 4]}
    message: {cc: 69, value: "{value - 1}"}
