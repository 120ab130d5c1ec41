"""The figures that only a recording's own page has."""
