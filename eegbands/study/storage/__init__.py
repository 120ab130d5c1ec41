"""The result folder and its cache."""
