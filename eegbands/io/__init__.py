"""Any input as one Recording: named channels in µV at their own rate, read in blocks."""
