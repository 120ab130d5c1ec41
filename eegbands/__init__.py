"""EEG band power from windowed-sinc filters."""
