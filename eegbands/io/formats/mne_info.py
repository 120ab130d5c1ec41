"""What an MNE Info says about a recording: its channels, its projectors, its reference and its subject."""

from typing import Any

import numpy as np
from mne.io.constants import FIFF

from eegbands.io.channels.types import INTRACRANIAL, chosen_types
from eegbands.io.contents import Signal, Track
from eegbands.io.recording import Note
from eegbands.text import counted

_OTHER_UNITS = {FIFF.FIFF_UNIT_T: "T", FIFF.FIFF_UNIT_T_M: "T/m", FIFF.FIFF_UNIT_V_M2: "V/m²"}


def _eeg_projectors(info: Any) -> list[Any]:
    eeg = {name for name, kind in zip(info["ch_names"], info.get_channel_types(), strict=True) if kind == "eeg"}
    return [projector for projector in info["projs"] if eeg.intersection(projector["data"]["col_names"])]


def _is_average(projector: Any) -> bool:
    return bool(projector["kind"] == FIFF.FIFFV_PROJ_ITEM_EEG_AVREF)


def prior_reference(info: Any) -> str:
    """What the EEG was re-referenced to earlier, as `Recording.prior_reference` words it."""
    if any(projector["active"] and _is_average(projector) for projector in _eeg_projectors(info)):
        return "the average"
    is_custom = info["custom_ref_applied"] == FIFF.FIFFV_MNE_CUSTOM_REF_ON
    return "a reference that the file does not name" if is_custom else ""


def awaits_average(info: Any) -> bool:
    """Whether there is a projector for the average reference that was never applied."""
    return any(_is_average(projector) and not projector["active"] for projector in _eeg_projectors(info))


def projector_notes(info: Any) -> list[Note]:
    """What the other projectors that bear on the EEG have done, or would do."""
    notes = []
    others = [projector for projector in _eeg_projectors(info) if not _is_average(projector)]
    if waiting := sum(not projector["active"] for projector in others):
        text = f"It holds {counted(waiting, 'projector')} for the EEG, never applied, and not applied here."
        notes.append(Note(text, warning=True, remedy="To measure the cleaned signal, apply it before saving."))
    if applied := len(others) - waiting:
        notes.append(Note(f"The EEG was cleaned earlier with {counted(applied, 'projector')}, which lowers power."))
    return notes


def signals_of(info: Any, track: Track, microvolts: bool) -> list[Signal]:
    """A Signal for each channel. `microvolts` says that the file held µV, which MNE made volts."""
    kinds = info.get_channel_types()
    untyped = set(kinds) <= {"misc", "stim"}  # `misc` is what create_info gives when it is told nothing
    signals = []
    for channel, kind, chosen in zip(info["chs"], kinds, chosen_types(info["ch_names"], kinds), strict=True):
        typed = f"the file gives its type as {kind}"
        maybe_eeg = kind == "eeg" or kind in INTRACRANIAL or (untyped and kind == "misc")
        unit = "V" if channel["unit"] == FIFF.FIFF_UNIT_V else _OTHER_UNITS.get(channel["unit"], "")
        x, y, z = map(float, channel["loc"][:3])
        placed = kind == "eeg" and 0.01 < float(np.linalg.norm([x, y, z])) < 0.3
        signals.append(
            Signal(
                label=channel["ch_name"],
                track=track,
                unit="" if kind == "stim" else "µV" if microvolts else unit,
                stated_type="" if untyped and kind == "misc" else chosen,
                not_eeg="" if maybe_eeg else typed,
                marked_bad="the file marks it as bad" if channel["ch_name"] in info["bads"] else "",
                highpass=float(info["highpass"]) if info["highpass"] > 0 else None,
                lowpass=float(info["lowpass"]) if 0 < info["lowpass"] < 0.499 * track.sfreq else None,
                position=(x, y, z) if placed else None,
            )
        )
    return signals


def identity_of(info: Any) -> tuple[str, ...]:
    """The subject's names, code and birth date."""
    subject = info["subject_info"] or {}
    keys = ("first_name", "middle_name", "last_name", "his_id", "birthday")
    return tuple(str(subject[key]) for key in keys if subject.get(key))
