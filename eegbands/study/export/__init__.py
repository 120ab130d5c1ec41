"""Filtered signals and kernels as files."""
