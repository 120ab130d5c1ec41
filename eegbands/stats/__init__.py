"""Statistical tests on arrays. Nothing here knows of EEG or files."""
