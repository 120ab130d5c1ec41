"""Figures and pages drawn from a Result. Nothing new is measured here."""
