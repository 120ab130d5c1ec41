"""Pixels to a PNG with a palette, which is a third the size of one without."""

import io
import zlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy.spatial import KDTree

from eegbands.arrays import Ints

Pixels = NDArray[np.uint8]  # rows × columns × RGBA

_EXACT = 64  # enough for the flat areas of any figure
_BLENDED = 64  # for the soft edges of lines and letters


def palette_png(pixels: Pixels, dpi: int, coded: Iterable[Pixels] = ()) -> bytes:
    """An opaque image as a PNG. The colours of the `coded` images stay exact, and then the commonest.

    A general quantiser would merge pale shades, and shift the little-used end of a colour bar.
    """
    run_colours, run_lengths = _runs(pixels)
    packed, colour_of_run = np.unique(run_colours, return_inverse=True)
    is_coded = np.isin(packed, np.concatenate([packed[:0], *(_runs(part)[0] for part in coded)]))
    by_rank = np.lexsort([np.bincount(colour_of_run, weights=run_lengths), is_coded])[::-1]
    colours = packed.astype("<u4").view(np.uint8).reshape(-1, 4)[:, :3]
    palette = colours[by_rank]
    if len(palette) > _EXACT + _BLENDED:
        rest = Image.fromarray(palette[None, _EXACT:]).quantize(_BLENDED, Image.Quantize.MAXCOVERAGE)
        palette = np.vstack([palette[:_EXACT], np.array(rest.getpalette(), np.uint8).reshape(-1, 3)])
    nearest = np.asarray(KDTree(palette).query(colours)[1], np.uint8)
    indexed = Image.fromarray(np.repeat(nearest[colour_of_run], run_lengths).reshape(pixels.shape[:2]))
    indexed.putpalette(palette.tobytes())
    file = io.BytesIO()
    indexed.save(file, "PNG", dpi=(dpi, dpi), compress_type=zlib.Z_RLE)
    return file.getvalue()


def _runs(pixels: Pixels) -> tuple[Ints, Ints]:
    """The 24-bit colour and the length of each run of like pixels. A figure has far fewer runs than pixels."""
    packed = np.ascontiguousarray(pixels).view("<u4").ravel()
    starts = np.append(0, np.flatnonzero(packed[1:] != packed[:-1]) + 1)
    return packed[starts] & 0xFFFFFF, np.diff(starts, append=len(packed))
