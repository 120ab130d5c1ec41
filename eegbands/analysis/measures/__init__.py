"""The measures that are derived from band power and spectra."""
