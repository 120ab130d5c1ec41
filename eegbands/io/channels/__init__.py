"""Which signals are EEG: their labels, types and units."""
