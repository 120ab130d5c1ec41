"""From a block of samples to band power and spectra."""
