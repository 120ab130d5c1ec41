"""EEGLAB data sets: continuous or epoched, in one file or with a .fdt."""
