"""The same ears, off stage: tuner, chords, spectrogram, alignment, sections and transcription."""
