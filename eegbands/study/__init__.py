"""Many recordings: finding them, running them, and the result folder."""
