version: 1
title: MobileSheets
protocol: midi
source: Zubersoft's forums.
setup: In the MIDI settings, set the channel and bind the two notes under MIDI Actions. A song's program goes in its MIDI tab, with Load on Receive.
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
