"""Worker processes on this machine, kept between calls. None outlives its parent or delays its exit."""

import contextlib
import functools
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any

import loky

_IDLE_SECONDS = 30  # workers wait this long for another call
_IDLE_SECONDS_IN_A_CHILD = 1  # a process of `multiprocessing` cannot end before they do
_GROWTH = "2e9"  # bytes, after which loky restarts a worker; loading numba alone can pass its default
_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C and notes to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.25)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("radcorr").setLevel(logging.ERROR)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def _interrupt_held() -> Iterator[None]:
    """A new worker inherits the mask, so Ctrl-C cannot reach it while it starts."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    # Starting this tracker unblocks SIGINT, and loky would start it just before its first worker.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [])
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Pool:
    """loky's workers are fresh interpreters that do not run the user's script again."""

    def __init__(self, parent: int, workers: int) -> None:
        self._parent = parent
        self._unfinished: set[Future[Any]] = set()
        self._executor = loky.ProcessPoolExecutor(
            workers,
            timeout=_IDLE_SECONDS_IN_A_CHILD if multiprocessing.parent_process() else _IDLE_SECONDS,
            initializer=_start_worker,
            initargs=(parent,),
            env=dict.fromkeys(_THREAD_LIMITS, "1") | {"LOKY_MAX_MEMORY_LEAK_SIZE": _GROWTH},
        )
        # With its first task loky arranges to wait at exit for all tasks, even those that nobody wants.
        # This hook then runs before that one; `atexit` would come after it.
        self.submit(int)
        threading._register_atexit(self.close)  # type: ignore[attr-defined]

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with _interrupt_held():
            future = self._executor.submit(function, *arguments)
            self._unfinished.add(future)
            future.add_done_callback(self._unfinished.discard)
        return future

    def close(self) -> None:
        if os.getpid() == self._parent:
            self._executor.shutdown(kill_workers=bool(self._unfinished))


_pool = functools.cache(_Pool)  # by the parent too, since a forked child cannot use its parent's


@contextlib.contextmanager
def local_workers(count: int) -> Iterator[Callable[..., Future[Any]]]:
    """A function that submits a task."""
    pool = _pool(os.getpid(), count)

    def submit(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        nonlocal pool
        try:
            return pool.submit(function, *arguments)
        except loky.BrokenProcessPool:  # a worker has died, perhaps while idle; lost tasks say so themselves
            _pool.cache_clear()
            pool = _pool(os.getpid(), count)
            return pool.submit(function, *arguments)

    try:
        yield submit
    except loky.BrokenProcessPool:
        raise ChildProcessError("a worker process died, perhaps out of memory; try fewer workers") from None
    except KeyboardInterrupt:
        _pool.cache_clear()
        pool.close()
        raise
