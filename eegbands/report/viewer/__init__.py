"""The scrolling EEG inside a recording's report, in which a reader can overrule the checks."""
