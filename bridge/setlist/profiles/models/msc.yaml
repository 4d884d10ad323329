version: 1
title: MIDI Show Control
protocol: midi
source: The MIDI Show Control 1.1.1 specification.
setup: Set the device option to the desk's MSC ID. What list and path mean differs from desk to desk.
options:
  device: {whole: [0, 127], default: 127, doc: "0 to 111 is one device, 112 to 126 a group, and 127 all."}
  format:
    choice: {lighting: 1, sound: 16, video: 48, all: 127}
    default: all
    doc: The kind of device.
  list: {text: cue, doc: The cue list.}
  path: {text: cue, doc: The cue path. It is sent only with a list.}
words:
  cue:
    doc: GO with a cue.
    value: {text: cue}
    message: {sysex: "F0 7F {device} 02 {format} 01 {value} [00 {list} [00 {path}]] F7"}
    slot: "cue [{list}]"
  stop_cue:
    doc: STOP with a cue.
    value: {text: cue}
    message: {sysex: "F0 7F {device} 02 {format} 02 {value} [00 {list} [00 {path}]] F7"}
  resume_cue:
    doc: RESUME with a cue.
    value: {text: cue}
    message: {sysex: "F0 7F {device} 02 {format} 03 {value} [00 {list} [00 {path}]] F7"}
  load:
    doc: LOAD a cue.
    value: {text: cue}
    message: {sysex: "F0 7F {device} 02 {format} 05 {value} [00 {list} [00 {path}]] F7"}
  go_off:
    doc: GO_OFF with a cue.
    value: {text: cue}
    message: {sysex: "F0 7F {device} 02 {format} 0B {value} [00 {list} [00 {path}]] F7"}
  macro:
    doc: FIRE a macro.
    value: {whole: [0, 127]}
    message: {sysex: "F0 7F {device} 02 {format} 07 {value} F7"}
  go: {doc: GO to the next cue., message: {sysex: "F0 7F {device} 02 {format} 01 F7"}}
  stop: {doc: STOP all fades., message: {sysex: "F0 7F {device} 02 {format} 02 F7"}}
  resume: {doc: RESUME all fades., message: {sysex: "F0 7F {device} 02 {format} 03 F7"}}
  all_off: {doc: ALL_OFF., message: {sysex: "F0 7F {device} 02 {format} 08 F7"}}
  restore: {doc: RESTORE., message: {sysex: "F0 7F {device} 02 {format} 09 F7"}}
  reset: {doc: RESET., message: {sysex: "F0 7F {device} 02 {format} 0A F7"}}
