"""Text tables, as people and their programs save them."""
