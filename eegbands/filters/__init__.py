"""Windows, kernel design, measured response and block convolution. Arrays only: no EEG, no files."""
