"""A page for each subject who has several recordings."""
