"""Values between electrodes: never beyond the measured range, and only where an electrode with a value is near."""

import numpy as np
from PIL import Image
from scipy.interpolate import RBFInterpolator
from scipy.spatial import ConvexHull, KDTree

from eegbands.arrays import Floats

LEAST_ELECTRODES = 12
_REACH = 0.42  # a 10-20 cap leaves no point farther than this from an electrode
_MARGIN = 0.1  # past the outer electrodes, so that their own colour can be seen
_LEAST_BREADTH = 0.1
_GRID = 72


def can_map(points: Floats) -> bool:
    """Whether there are enough electrodes, in separate places and not along one line."""
    if len(points) < LEAST_ELECTRODES or KDTree(points).query_pairs(1e-3):
        return False
    return bool(np.linalg.eigvalsh(np.cov(points.T))[0] > _LEAST_BREADTH**2)


class Surface:
    """For one set of electrodes, on a square of pixels from -`radius` to `radius` with the nose at the top."""

    def __init__(self, points: Floats, radius: float, pixels: int) -> None:
        self._pixels = pixels
        steps = ((np.arange(_GRID) + 0.5) / _GRID * 2 - 1) * radius
        grid = np.stack(np.meshgrid(steps, -steps), axis=-1).reshape(-1, 2)
        tree = KDTree(points)
        spacing = np.median(tree.query(points, k=[2])[0])
        # A sharp multiquadric is close to straight lines between neighbours, where a spline would add hills of its own.
        spread = RBFInterpolator(points, np.eye(len(points)), kernel="multiquadric", epsilon=6 / spacing)
        self._weights = spread(grid)
        inside = np.minimum(_REACH - tree.query(grid)[0], _MARGIN - _distance_outside(points, grid))
        self.opacity = np.clip(self._enlarged(inside) * pixels / (2 * radius) + 0.5, 0, 1)

    def through(self, values: Floats) -> Floats:
        """Pixels × pixels."""
        return self._enlarged(np.clip(self._weights @ values, values.min(), values.max()))

    def _enlarged(self, values: Floats) -> Floats:
        image = Image.fromarray(values.reshape(_GRID, _GRID).astype(np.float32))
        return np.asarray(image.resize((self._pixels, self._pixels), Image.Resampling.BILINEAR))


def _distance_outside(points: Floats, grid: Floats) -> Floats:
    """From the outline of the electrodes; 0 within it."""
    hull = ConvexHull(points)
    starts, ends = np.moveaxis(points[hull.simplices], 1, 0)
    sides, offsets = ends - starts, grid[:, None] - starts
    along = np.clip((offsets * sides).sum(axis=2) / (sides**2).sum(axis=1), 0, 1)
    distance = np.linalg.norm(offsets - along[:, :, None] * sides, axis=2).min(axis=1)
    return distance * (grid @ hull.equations[:, :2].T + hull.equations[:, 2] > 0).any(axis=1)
