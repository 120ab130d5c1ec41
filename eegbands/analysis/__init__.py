"""A Recording and settings give a Result. Nothing here touches a file."""
