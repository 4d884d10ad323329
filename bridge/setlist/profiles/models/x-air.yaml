version: 1
title: Behringer X Air / Midas MR
protocol: osc
source: Behringer's X AIR OSC document, and the Bitfocus Companion module.
ports: {udp: 10024}
law: {-90: 0, -60: 0.0625, -30: 0.25, -10: 0.5, 10: 1}
query: {ask: {send: /info}, answer: /info}
options:
  bus: {whole: [1, 6], doc: The bus that sends go to.}
words:
  snapshot:
    doc: Recalls a snapshot.
    value: {whole: [1, 64]}
    message: {send: /-snap/load, args: "{value}"}
    state: true
    resets: true
  levels:
    doc: Channel faders.
    each: {whole: [1, 16]}
    value: &db {db: [-90, 10]}
    message: {send: "/ch/{n:02}/mix/fader", args: "{value}"}
  mute:
    doc: Channel mutes.
    each: {whole: [1, 16]}
    value: &mute {choice: {"on": 0, "off": 1}}  # the desk's switch means "audible"
    message: {send: "/ch/{n:02}/mix/on", args: "{value}"}
    state: true
  sends:
    doc: Channels' sends to one bus.
    each: {whole: [1, 16]}
    value: *db
    message: {send: "/ch/{n:02}/mix/{bus:02}/level", args: "{value}"}
  main:
    doc: The main fader.
    value: *db
    message: {send: /lr/mix/fader, args: "{value}"}
  main_mute:
    doc: The main mute.
    value: *mute
    message: {send: /lr/mix/on, args: "{value}"}
    state: true
  buses:
    doc: Bus faders.
    each: {whole: [1, 6]}
    value: *db
    message: {send: "/bus/{n}/mix/fader", args: "{value}"}
  bus_mute:
    doc: Bus mutes.
    each: {whole: [1, 6]}
    value: *mute
    message: {send: "/bus/{n}/mix/on", args: "{value}"}
    state: true
  returns:
    doc: Effect return faders.
    each: {whole: [1, 4]}
    value: *db
    message: {send: "/rtn/{n}/mix/fader", args: "{value}"}
  return_mute:
    doc: Effect return mutes.
    each: {whole: [1, 4]}
    value: *mute
    message: {send: "/rtn/{n}/mix/on", args: "{value}"}
    state: true
  dcas:
    doc: DCA faders.
    each: {whole: [1, 4]}
    value: *db
    message: {send: "/dca/{n}/fader", args: "{value}"}
  dca_mute:
    doc: DCA mutes.
    each: {whole: [1, 4]}
    value: *mute
    message: {send: "/dca/{n}/on", args: "{value}"}
    state: true
  mute_groups:
    doc: Mute groups.
    each: {whole: [1, 4]}
    value: {choice: {"on": 1, "off": 0}}
    message: {send: "/config/mute/{n}", args: "{value}"}
    state: true
