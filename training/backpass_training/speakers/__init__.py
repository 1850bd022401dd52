"""The speaker encoder: Resemblyzer's LSTM, frozen, under a head for segments of a word or two."""
