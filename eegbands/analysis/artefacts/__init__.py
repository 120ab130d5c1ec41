"""Which time and which channels are left out, and why."""
