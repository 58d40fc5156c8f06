import ctypes
import os
import sys

import pytest
from hypothesis import HealthCheck, settings

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=40, **_COMMON)
settings.register_profile("thorough", derandomize=True, max_examples=200, **_COMMON)
settings.register_profile("fuzz", max_examples=int(os.environ.get("FUZZ_EXAMPLES", "0")) or 1, **_COMMON)
settings.load_profile("fuzz" if "FUZZ_EXAMPLES" in os.environ else "quick")

# Every server that the tests talk to is their own, on the loopback address.
os.environ["no_proxy"] = "127.0.0.1"
# The tests start Python hundreds of times. It must not compile everything again, or start NumPy's threads.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["OPENBLAS_NUM_THREADS"] = "1"
if sys.platform == "win32":
    # Wine starts its desktop from the first process that needs one. It must not inherit a worker's pipe.
    ctypes.windll.user32.GetDesktopWindow()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Much of the time goes on waiting for a clip to play, so there are more workers than cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(2 * cores + 1, 9)
