"""The library's threads, and forks."""

import os

from . import _native
from ._arguments import whole

MAX_THREADS = 1024

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_native.before_fork,
        after_in_parent=_native.after_fork,
        after_in_child=_native.after_fork,
    )


def set_threads(threads: int | None) -> None:
    """Sets the most threads that one call uses. Results do not depend on it.

    By default, or for None, that is `RAYON_NUM_THREADS` or else the number of cores.
    """
    _native.set_threads(0 if threads is None else whole("threads", threads, 1, MAX_THREADS))
