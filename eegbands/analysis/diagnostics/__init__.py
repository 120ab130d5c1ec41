"""The warnings and notes of a recording, by subject."""
