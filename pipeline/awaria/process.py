"""What holds for a whole process."""

import atexit
import gc
import os


def stated_cores() -> int:
    """The limit in PYTHON_CPU_COUNT, which Python itself reads from 3.13 on; 0 if there is none."""
    stated = os.environ.get("PYTHON_CPU_COUNT", "")
    return int(stated) if stated.isdecimal() else 0


def tune_process() -> None:
    """For awaria's own processes, never a program that imports it. Call it before NumPy is imported."""
    # The matrices are small, and idle threads of linear algebra would spin on the cores that DuckDB needs.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # The usual pace of collecting garbage takes a tenth of a short run, most of it during imports.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
