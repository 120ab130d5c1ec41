"""Running one task for each recording, here or on a cluster."""
