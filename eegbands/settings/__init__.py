"""One validated model behind flags, TOML and Python."""
