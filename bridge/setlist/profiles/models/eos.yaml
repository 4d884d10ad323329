version: 1
title: ETC Eos
protocol: osc
source: The Eos manual, and the Bitfocus Companion module.
setup: Enable OSC RX and TX. Over UDP, give the desk's TX port as reply_port.
ports: {tcp-length: 3032, tcp-slip: 3037, udp: 8000}
query: {ask: {send: /eos/ping}, answer: /eos/out, reply_port: user}
options:
  list: {whole: [1, 999], default: 1, doc: The cue list.}
words:
  cue:
    doc: Fires a cue.
    value: {text: cue}
    message: {send: "/eos/cue/{list}/{value}/fire"}
    state: true
    slot: "cue {list}"
  go: {doc: The Go key., message: {send: /eos/key/go_0}}
  stop: {doc: The Stop/Back key., message: {send: /eos/key/stop}}
  macro:
    doc: Fires a macro.
    value: {whole: [1, 99999]}
    message: {send: /eos/macro/fire, args: "{value}"}
  subs:
    doc: Submasters.
    each: {whole: [1, 999]}
    value: {number: [0, 1]}
    message: {send: "/eos/sub/{n}", args: "{value}"}
  channels:
    doc: Channel intensities.
    each: {whole: [1, 99999]}
    value: {number: [0, 100]}
    message: {send: "/eos/chan/{n}", args: "{value}"}
  command:
    doc: "A command line. End it with # for Enter."
    value: {text: any}
    message: {send: /eos/newcmd, args: "{value}"}
