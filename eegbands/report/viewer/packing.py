"""A few seconds of traces as compact text. templates/signal.js reads it back.

Each trace is rounded to a step of its own, and the differences between its samples are Rice coded: the low bits as
they are, and the rest as a run of zeros that ends in a one. The step follows the trace's mean difference, so that
no signal takes more than `bits_per_sample`. Unlike zlib's, this size is known beforehand, and a browser can decode
it while it draws.

The bytes are: an int8 for each trace, whose step in µV is 2 ** (it / 4); all the low bits; and all the runs.
"""

import base64

import numpy as np

from eegbands.arrays import Floats

_STEPS_PER_OCTAVE = 4
_FINEST_STEP_UV = 2.0**-24


def bits_per_sample(low_bits: int) -> int:
    """The most that the average sample takes."""
    return low_bits + 2


def rounding_steps(traces: Floats, low_bits: int) -> Floats:
    """The step in µV to which each of traces × samples is rounded."""
    mean_difference = np.abs(np.diff(traces, axis=1, prepend=0)).mean(axis=1, dtype=float)
    wanted = np.maximum(2 * mean_difference / 2**low_bits, _FINEST_STEP_UV)
    return 2 ** (np.ceil(_STEPS_PER_OCTAVE * np.log2(wanted)) / _STEPS_PER_OCTAVE)


def pack(traces: Floats, low_bits: int) -> str:
    """Traces × samples in µV, as base64 without padding."""
    steps = rounding_steps(traces, low_bits)
    levels = np.rint(traces / steps[:, None])
    differences = np.diff(levels, axis=1, prepend=0).astype(np.int32).ravel()
    unsigned = (differences << 1) ^ (differences >> 31)  # 0, -1, 1, -2, ... become 0, 1, 2, 3, ...
    low = np.unpackbits(unsigned.astype(np.uint8)).reshape(-1, 8)[:, 8 - low_bits :]
    run_ends = np.cumsum((unsigned >> low_bits) + 1) - 1
    runs = np.zeros(run_ends[-1] + 1, bool)
    runs[run_ends] = True
    exponents = np.rint(_STEPS_PER_OCTAVE * np.log2(steps)).astype(np.int8)
    packed = exponents.tobytes() + np.packbits(low).tobytes() + np.packbits(runs).tobytes()
    return base64.b64encode(packed).decode().rstrip("=")


def low_rank(difference: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """Weights (channels × sources) and sources × samples whose product is within `tolerance` µV of `difference`.

    What eye correction subtracts has one pattern over the scalp for each kind of eye activity. So the uncorrected
    signal costs two or three more traces, and not as many again as there are channels.
    """
    difference = difference.astype(float)
    patterns = np.linalg.eigh(difference @ difference.T).eigenvectors[:, ::-1]  # the strongest first
    left, count = difference.copy(), 0
    while count < len(difference) and np.abs(left).max() > tolerance:
        left -= np.outer(patterns[:, count], patterns[:, count] @ difference)
        count += 1
    return patterns[:, :count], patterns[:, :count].T @ difference
