"""The record of a comparison, and the words and figures of its page."""
