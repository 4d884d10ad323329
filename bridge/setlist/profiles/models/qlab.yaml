version: 1
title: QLab 4 and 5
protocol: osc
source: Figure 53's OSC dictionary and QLabKit, and the Bitfocus Companion module.
setup: In QLab 5, give OSC view and control access in the workspace's settings, or set the passcode option.
ports: {tcp-slip: 53000, udp: 53000}
query:
  hello: {send: "[/workspace/{workspace}]/connect", args: "{passcode}"}
  ask: {send: "[/workspace/{workspace}]/thump"}
  answer: /reply
  refusal: '"denied"'
  reply_port: 53001
options:
  workspace: {text: name, doc: "The workspace's ID, if several are open."}
  passcode: {text: any, doc: The workspace's OSC passcode.}
words:
  cue:
    doc: Starts a cue.
    value: {text: name}
    message: {send: "[/workspace/{workspace}]/cue/{value}/start"}
    slot: cue
  stop_cue:
    doc: Stops a cue.
    value: {text: name}
    message: {send: "[/workspace/{workspace}]/cue/{value}/stop"}
  go: {doc: Starts the next cue., message: {send: "[/workspace/{workspace}]/go"}}
  stop: {doc: Stops all cues., message: {send: "[/workspace/{workspace}]/stop"}}
  pause: {doc: Pauses all cues., message: {send: "[/workspace/{workspace}]/pause"}}
  resume: {doc: Resumes all cues., message: {send: "[/workspace/{workspace}]/resume"}}
  panic: {doc: Fades all cues out., message: {send: "[/workspace/{workspace}]/panic"}}
  skip: {doc: Moves the playhead on by one cue., message: {send: "[/workspace/{workspace}]/playhead/next"}}
