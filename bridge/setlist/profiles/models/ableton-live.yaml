version: 1
title: Ableton Live
protocol: osc
source: The AbletonOSC README and source.
setup: Live 11 or later, with the AbletonOSC remote script. Count tracks and scenes from 1, as Live shows them.
ports: {udp: 11000}
query: {ask: {send: /live/application/get/version}, answer: /live, reply_port: 11001}
tempo: {send: /live/song/set/tempo}
words:
  scene:
    doc: Launches a scene.
    value: {whole: [1, 9999]}
    message: {send: /live/scene/fire, args: "{value - 1}"}
  clips:
    doc: Launches a clip slot on each track.
    each: {whole: [1, 9999]}
    value: {whole: [1, 9999]}
    message: {send: /live/clip/fire, args: ["{n - 1}", "{value - 1}"]}
  play: {doc: Starts playing., message: {send: /live/song/start_playing}}
  stop: {doc: Stops playing., message: {send: /live/song/stop_playing}}
  stop_clips: {doc: Stops all clips., message: {send: /live/song/stop_all_clips}}
  bpm:
    doc: The tempo.
    value: {number: [20, 999]}
    message: {send: /live/song/set/tempo, args: "{value}"}
  mute:
    doc: Track mutes.
    each: {whole: [1, 9999]}
    value: {choice: {"on": 1, "off": 0}}
    message: {send: /live/track/set/mute, args: ["{n - 1}", "{value}"]}
    state: true
  volumes:
    doc: Track faders, by position.
    each: {whole: [1, 9999]}
    value: {number: [0, 1]}
    message: {send: /live/track/set/volume, args: ["{n - 1}", "{value}"]}
