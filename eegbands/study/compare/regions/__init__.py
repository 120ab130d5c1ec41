"""The channels behind a region's value, which must be the same on both sides of a difference."""
