"""Pixels to a PNG with a palette, which is a third the size of one without."""

import io
from collections.abc import Iterable
from typing import Any

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

_EXACT = 64  # enough for the flat areas of any figure
_BLENDED = 64  # for the soft edges of lines and letters


def palette_png(image: Image.Image, dpi: int, coded: Iterable[Image.Image] = ()) -> bytes:
    """The colours of the `coded` images stay exact, then the commonest. All images are RGBA.

    A general quantiser would merge pale shades, and shift the little-used end of a colour bar.
    """
    meaningful = {colour for part in coded for _, colour in _counted_colours(part)}
    counted = sorted(_counted_colours(image), key=lambda item: (item[1] in meaningful, item), reverse=True)
    colours = np.array([colour for _, colour in counted], np.uint8)[:, :3]
    palette = colours
    if len(colours) > _EXACT + _BLENDED:
        rest = Image.fromarray(colours[None, _EXACT:]).quantize(_BLENDED, Image.Quantize.MAXCOVERAGE)
        palette = np.vstack([colours[:_EXACT], np.array(rest.getpalette(), np.uint8).reshape(-1, 3)])
    nearest = np.zeros(1 << 24, np.uint8)  # by 24-bit colour; only the pages that are touched take memory
    nearest[colours @ np.array([1, 1 << 8, 1 << 16])] = KDTree(palette).query(colours)[1]
    packed = np.frombuffer(image.tobytes(), "<u4") & 0xFFFFFF
    indexed = Image.frombytes("P", image.size, nearest.take(packed).tobytes())
    indexed.putpalette(palette.tobytes())
    file = io.BytesIO()
    indexed.save(file, "PNG", dpi=(dpi, dpi), compress_level=5)
    return file.getvalue()


def _counted_colours(image: Image.Image) -> list[tuple[int, Any]]:
    return list(image.getcolors(image.width * image.height) or [])
