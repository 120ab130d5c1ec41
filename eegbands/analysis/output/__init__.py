"""An Analysis as table rows, a summary and a methods text."""
