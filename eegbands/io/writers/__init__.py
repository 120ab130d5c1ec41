"""Writers of signal files that work in flat memory."""
