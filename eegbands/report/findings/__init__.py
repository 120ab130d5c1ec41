"""The first screen of a recording's page: its few main values, each in words."""
