"""What the recordings of a study have in common: their names for things, and their means."""
