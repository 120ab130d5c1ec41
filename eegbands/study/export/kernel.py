"""`eegbands design -o`: a kernel's taps and its picture."""

from pathlib import Path

from eegbands.filters.kernel import Kernel
from eegbands.study.storage.folder import lock_output

FILES = ("kernel.csv", "response.png")


def save_kernel(kernel: Kernel, output: Path) -> None:
    """Write the taps, with every digit so that they read back exactly, and a picture of the response."""
    from eegbands.report.kernel_figure import render_kernel  # Matplotlib is slow to import

    with lock_output(output, command="design") as folder:
        folder.require_free(FILES)
        table = "\n".join(["tap", *map(repr, kernel.taps.tolist()), ""])
        folder.write(dict(zip(FILES, (table.encode(), render_kernel(kernel)), strict=True)))
