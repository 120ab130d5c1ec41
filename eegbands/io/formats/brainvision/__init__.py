"""BrainVision sets: a header, a data file and a marker file."""
