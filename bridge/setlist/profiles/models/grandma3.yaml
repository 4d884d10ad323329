version: 1
title: grandMA3
protocol: osc
source: MA Lighting's manual for version 2, and the Bitfocus Companion module.
setup: In Menu > In & Out > OSC, turn on Enable Input, Receive and Receive Command.
unconfirmed:
  - The word order of the command that "cue" sends. If the desk refuses it, use "command".
ports: {udp: 8000}
options:
  prefix: {text: name, doc: "The prefix of the desk's OSC line, with no slash."}
  sequence: {whole: [1, 9999], default: 1, doc: The sequence of a cue.}
  page: {whole: [1, 9999], default: 1, doc: The executors' page.}
  fader_range: {whole: [1, 65535], default: 100, doc: The desk's FaderRange.}
words:
  cue:
    doc: Goes to a cue.
    value: {text: cue}
    message: {send: "[/{prefix}]/cmd", args: "Goto Sequence {sequence} Cue {value}"}
    state: true
    slot: "cue {sequence}"
  go:
    doc: Go+ on an executor.
    value: {whole: [1, 999]}
    message: {send: "[/{prefix}]/cmd", args: "Go+ Exec {value}"}
  faders:
    doc: Executor faders.
    each: {whole: [1, 999]}
    value: {number: [0, 100]}
    message: {send: "[/{prefix}]/Page{page}/Fader{n}", args: "{value * fader_range / 100:int}"}
    state: true
  key:
    doc: Presses and releases an executor's key.
    value: {whole: [1, 999]}
    message: {send: "[/{prefix}]/Page{page}/Key{value}", args: 1, release: 0}
  command:
    doc: A command line.
    value: {text: any}
    message: {send: "[/{prefix}]/cmd", args: "{value}"}
