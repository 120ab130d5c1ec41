"""The steps between reading and measuring."""
