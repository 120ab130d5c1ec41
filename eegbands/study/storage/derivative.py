"""The files that make a result folder a BIDS derivative."""

from eegbands.study.storage.serialise import json_bytes
from eegbands.version import __version__

DESCRIPTION = "dataset_description.json"
IGNORE_LIST = ".bidsignore"
# BIDS has no names for band power tables and their reports, so the validator is told to pass over them.
_OUTSIDE_BIDS = (
    *("*.csv", "*.html", "*.md", "*.toml", "*.xlsx", "provenance.json"),
    *("figures", "recordings", "set-aside", "subjects"),
)


def derivative_files(version: str = __version__) -> dict[str, bytes]:
    """Their contents by name. `version` is that of the eegbands that measured the recordings."""
    description = {
        "Name": "eegbands band power",
        "BIDSVersion": "1.9.0",
        "DatasetType": "derivative",
        "GeneratedBy": [
            {
                "Name": "eegbands",
                "Version": version,
                "Description": "EEG band power from windowed-sinc filters. settings.toml repeats the run.",
            }
        ],
    }
    return {DESCRIPTION: json_bytes(description), IGNORE_LIST: "\n".join([*_OUTSIDE_BIDS, ""]).encode()}
