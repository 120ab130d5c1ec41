"""The passes over a recording, and the sums that they keep."""
