"""Recordings to try eegbands on: simulated ones, and a public study."""
