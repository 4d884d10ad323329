version: 1
title: REAPER
protocol: osc
source: REAPER's Default.ReaperOSC, and the Bitfocus Companion module.
setup: Add an OSC surface in Preferences > Control/OSC/web. For the soundcheck, give its device port as reply_port.
ports: {udp: 8000}
# It has no ping. This action refreshes all surfaces, which makes it send everything it knows.
query: {ask: {send: /action, args: 41743}, answer: /, reply_port: user, watch: false}
tempo: {send: /tempo/raw}
words:
  marker:
    doc: Goes to a marker.
    value: {whole: [1, 9999]}
    message: {send: /marker, args: "{value}"}
  region:
    doc: Goes to a region.
    value: {whole: [1, 9999]}
    message: {send: /region, args: "{value}"}
  play: {doc: The play button., message: {send: /play}}
  stop: {doc: The stop button., message: {send: /stop}}
  pause: {doc: The pause button., message: {send: /pause}}
  record: {doc: The record button., message: {send: /record}}
  click: {doc: Toggles the metronome., message: {send: /click}}
  action:
    doc: Runs an action by its command ID.
    value: {whole: [1, 999999]}
    message: {send: /action, args: "{value}"}
  bpm:
    doc: The tempo.
    value: {number: [1, 960]}
    message: {send: /tempo/raw, args: "{value}"}
  levels:
    doc: Track faders, counted within the surface's bank.
    each: {whole: [1, 9999]}
    value: {db: [-150, 12]}
    message: {send: "/track/{n}/volume/db", args: "{value}"}
  mute:
    doc: Track mutes.
    each: {whole: [1, 9999]}
    value: {choice: {"on": 1, "off": 0}}
    message: {send: "/track/{n}/mute", args: "{value}"}
    state: true
