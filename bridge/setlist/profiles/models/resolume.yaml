version: 1
title: Resolume Arena and Avenue
protocol: osc
source: The Resolume manual, and the Bitfocus Companion module.
setup: Enable OSC input. To have it watched, enable OSC output to this computer, and give that port as reply_port.
unconfirmed:
  - Whether the tempo is sent in BPM or from 0 to 1. For the second, set tempo_low to 20 and tempo_span to 480.
ports: {udp: 7000}
query: {ask: {send: /composition/master, args: "?"}, answer: /composition, reply_port: user}
options:
  layer: {whole: [1, 999], default: 1, doc: The layer of a clip.}
  tempo_low: {number: [0, 500], default: 0, doc: The BPM that is sent as 0.}
  tempo_span: {number: [1, 1000], default: 1, doc: The BPM that one unit stands for.}
words:
  column:
    doc: Launches a column.
    value: {whole: [1, 999]}
    message: {send: "/composition/columns/{value}/connect", args: 1, release: 0}
    slot: column
  clip:
    doc: Launches a clip.
    value: {whole: [1, 999]}
    message: {send: "/composition/layers/{layer}/clips/{value}/connect", args: 1, release: 0}
    slot: "layer {layer}"
  clear:
    doc: Clears a layer.
    value: {whole: [1, 999]}
    message: {send: "/composition/layers/{value}/clear", args: 1, release: 0}
    slot: "layer {value}"
  clear_all:
    doc: Clears every layer.
    message: {send: /composition/disconnectall, args: 1, release: 0}
    slot: column
  opacity:
    doc: Layers' opacity.
    each: {whole: [1, 999]}
    value: {number: [0, 1]}
    message: {send: "/composition/layers/{n}/video/opacity", args: "{value}"}
  master:
    doc: The composition's master.
    value: {number: [0, 1]}
    message: {send: /composition/master, args: "{value}"}
  bpm:
    doc: The tempo.
    value: {number: [20, 500]}
    message: {send: /composition/tempocontroller/tempo, args: "{(value - tempo_low) / tempo_span}"}
    state: true
