"""Annotations, events files and the breaks in a recording."""
