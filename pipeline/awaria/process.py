"""Settings for a whole process. Only awaria's own processes take them, never a program that imports it."""

import atexit
import gc
import os


def tune_process() -> None:
    """Call it before NumPy is imported."""
    # The matrices are small, and idle threads of linear algebra would spin on the cores that DuckDB needs.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # The usual pace of collecting garbage takes a tenth of a short run, most of it during imports.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
