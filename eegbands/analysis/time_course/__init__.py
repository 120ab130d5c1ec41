"""Band power over time around events, from a streaming pass of its own."""
