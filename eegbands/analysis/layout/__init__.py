"""How time and the scalp are divided."""
