version: 1
title: The stagebridge effects patch
protocol: osc
source: The patch itself.
ports: {udp: 9410}
query: {ask: {send: /ping}, answer: /pong}
tempo: {send: /tempo}
words:
  drive:
    doc: Distortion.
    value: {number: [0, 1]}
    message: {send: /drive, args: "{value}"}
  delay_time:
    doc: The delay, in ms.
    value: {number: [20, 2000]}
    message: {send: /delay/time, args: "{value}"}
    slot: delay time
  bpm:
    doc: Sets the delay to one beat.
    value: {number: [30, 400]}
    message: {send: /tempo, args: "{value}"}
    slot: delay time
  delay_feedback:
    doc: How much of each echo comes round again.
    value: {number: [0, 0.95]}
    message: {send: /delay/feedback, args: "{value}"}
  delay_mix:
    doc: How loud the echoes are.
    value: {number: [0, 1]}
    message: {send: /delay/mix, args: "{value}"}
  reverb_size:
    doc: The size of the room.
    value: {number: [0, 1]}
    message: {send: /reverb/size, args: "{value}"}
  reverb_mix:
    doc: How loud the reverb is.
    value: {number: [0, 1]}
    message: {send: /reverb/mix, args: "{value}"}
  levels:
    doc: The mixer's channels. The first goes through the effects.
    each: {whole: [1, 4]}
    value: {db: [-90, 10]}
    message: {send: "/ch/{n}/level", args: "{value}"}
  master:
    doc: The output.
    value: {db: [-90, 10]}
    message: {send: /master, args: "{value}"}
