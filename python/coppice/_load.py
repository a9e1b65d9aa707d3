"""Loads the compiled solver without a trace on the process."""

import importlib
import os

# The solver links MPI, which may link UCX, as Open MPI 5 does. As soon as UCX is loaded it starts a thread and takes
# over SIGHUP, SIGSEGV and other signals, unless these variables tell it not to.
QUIET_UCX = {"UCX_ERROR_SIGNALS": "", "UCX_DEBUG_SIGNO": "0", "UCX_VFS_ENABLE": "n"}


def load_native() -> None:
    """A variable that the user has set keeps its value."""
    added = {name: value for name, value in QUIET_UCX.items() if name not in os.environ}
    os.environ.update(added)
    try:
        importlib.import_module("._native", __package__)
    finally:
        for name in added:
            del os.environ[name]


load_native()
