"""Joining result folders that were made with the same settings."""

from eegbands.study.merge.command import merge

__all__ = ["merge"]
