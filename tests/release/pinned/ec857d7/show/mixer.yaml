version: 1
title: A small mixer
protocol: osc
law: {-60: 0, 0: 0.75, 10: 1}
words:
  scene:
    value: {whole: [1, 99]}
    message: {send: /scene, args: ["{value - 1}"]}
    state: true
    resets: true
  levels:
    each: {whole: [1, 8]}
    value: {db: [-60, 10]}
    message: {send: "/ch/{n:02}/fader", args: ["{value}"]}
  talk:
    message: {send: /talk, args: [1], release: [0]}
    state: true
