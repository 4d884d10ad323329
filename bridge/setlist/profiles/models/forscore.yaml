version: 1
title: forScore
protocol: midi
source: forScore's articles on MIDI.
setup: In Settings > Page turners & shortcuts, tap each function and send its note. A score's program goes in its metadata, under MIDI.
options:
  next_note: {whole: [0, 127], default: 62, doc: The note that the app has learnt for the next page.}
  previous_note: {whole: [0, 127], default: 60, doc: The note for the previous page.}
words:
  open:
    doc: Opens the score that has this program.
    value: {whole: [0, 127]}
    message: {program: "{value}"}
    state: false  # sent again, it would turn back to the first page
  next: {doc: Turns forward., message: {note: "{next_note}"}}
  previous: {doc: Turns back., message: {note: "{previous_note}"}}
