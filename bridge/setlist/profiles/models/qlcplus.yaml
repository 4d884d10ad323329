version: 1
title: QLC+
protocol: osc
source: The QLC+ manual and source.
setup: Enable OSC input, and bind the address /NAME to each widget. Each universe after the first adds 1 to the port.
ports: {udp: 7700}
words:
  button:
    doc: Presses and releases the button bound to /NAME.
    value: {text: name}
    message: {send: "/{value}", args: 1.0, release: 0.0}
  sliders:
    doc: The sliders bound to /NAME.
    each: {text: name}
    value: {number: [0, 1]}
    message: {send: "/{n}", args: "{value}"}
