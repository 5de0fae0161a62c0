"""The number of threads, and the hooks that make forking safe."""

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
    """Set the greatest number of threads that one call uses.

    The setting holds for all later calls in this process. Results do not depend on it.

    Parameters
    ----------
    threads : int or None
        The number of threads, from 1 to 1024. None restores the default, which is the environment
        variable ``RAYON_NUM_THREADS`` or else the number of cores.

    Raises
    ------
    ValueError
        If `threads` is out of range.

    Examples
    --------
    >>> set_threads(1)
    >>> set_threads(None)
    """
    _native.set_threads(0 if threads is None else whole("threads", threads, 1, MAX_THREADS))
