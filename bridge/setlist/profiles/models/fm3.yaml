version: 1
extends: axe-fx-3
title: Fractal FM3
setup: Connect it by its 5-pin sockets, as it takes no MIDI by USB.
options:
  unit: {whole: [0, 127], default: 0x11, doc: The model's byte in sysex.}
words:
  preset:
    doc: Loads a preset, counted from 0.
    value: {whole: [0, 511]}
    message: {program: "{value % 128}", bank: "{value // 128}"}
