"""The one way to spread work: over this process, the local cores or a Dask cluster."""

import collections
import contextlib
import functools
import itertools
import logging
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, TypeVar

from coding.errors import InputError
from radcorr._core.integers import whole_number
from radcorr._core.version import __version__

Task = TypeVar("Task")
Result = TypeVar("Result")

MOST_WORKERS = 1024
_TASKS_PER_WORKER = 2  # in flight: one running, one ready
_IDLE_SECONDS = 30  # local workers wait this long for another call
_CONNECT_SECONDS = 10
_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def core_count() -> int:
    """The cores that CPU affinity, a container's quota and NUMBA_NUM_THREADS leave to this process."""
    import loky

    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return max(1, min(loky.cpu_count(), int(limit) if limit.isdecimal() else MOST_WORKERS))


def worker_count(workers: int | None) -> int:
    """What a `workers=` argument means."""
    return core_count() if workers is None else whole_number(workers, "workers", 1, MOST_WORKERS, text=False)


@functools.lru_cache(maxsize=4)
def _unpack(function: bytes) -> Callable[[Any], Any]:
    return pickle.loads(function)


def _run_task(version: str, function: bytes, task: bytes) -> Any:
    if version != __version__:
        raise InputError(f"a worker has radcorr {__version__}; install version {version} on every worker")
    return _unpack(function)(pickle.loads(task))


def _pack(value: Any) -> bytes:
    import cloudpickle

    try:
        return cloudpickle.dumps(value)
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"the job cannot be sent to other processes ({error}); use workers=1") from None


def _in_order(submit: Callable[[Any], Any], tasks: Iterable[Any], window: Callable[[], int]) -> Iterator[Any]:
    pending: collections.deque[Any] = collections.deque()
    try:
        for task in tasks:
            pending.append(submit(task))
            while len(pending) >= window():
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            with contextlib.suppress(Exception):  # the cluster may be gone
                future.cancel()


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.25)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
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
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _on_local_cores(call: Callable[[bytes], Any], tasks: Iterable[bytes], workers: int) -> Iterator[Any]:
    import loky

    # loky's workers are fresh interpreters that do not run the user's script again.
    executor = loky.get_reusable_executor(
        workers,
        timeout=_IDLE_SECONDS,
        initializer=_start_worker,
        initargs=(os.getpid(),),
        env=dict.fromkeys(_THREAD_LIMITS, "1"),
    )

    def submit(task: bytes) -> Any:
        with _interrupt_held():
            return executor.submit(call, task)

    try:
        yield from _in_order(submit, tasks, lambda: _TASKS_PER_WORKER * workers)
    except loky.BrokenProcessPool:
        raise ChildProcessError("a worker process died, perhaps out of memory; try fewer workers") from None
    except KeyboardInterrupt:
        executor.shutdown(kill_workers=True)
        raise


def _check_address(address: str) -> None:
    """A Dask client that fails on these cannot clean up, and hangs at exit."""
    import distributed

    distributed.comm.get_address_host(address)
    encrypted = address.startswith(("tls:", "wss:"))
    if encrypted and not distributed.Security().get_connection_args("client")["ssl_context"]:
        raise ValueError("Dask's configuration names no TLS certificates")


@contextlib.contextmanager
def cluster_client(scheduler: Any) -> Iterator[Any]:
    """A Dask client for an address, to share between calls. A client, or None, passes through."""
    if scheduler is None or hasattr(scheduler, "submit"):
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"scheduler must be an address such as tcp://host:8786, not {scheduler!r:.60}")
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask; install it with: pip install 'dask[distributed]'") from None
    with contextlib.ExitStack() as stack:
        # The client would log a traceback for a lost connection, which is reported here in one line.
        logger = logging.getLogger("distributed.client")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        try:
            _check_address(scheduler)
            client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {scheduler!r:.80}: {error}") from None
        yield stack.enter_context(client)


def _on_cluster(call: Callable[[bytes], Any], tasks: Iterable[bytes], scheduler: Any) -> Iterator[Any]:
    with cluster_client(scheduler) as client:
        from concurrent.futures import CancelledError

        import distributed

        @functools.lru_cache(maxsize=1)
        def window(_second: int) -> int:  # workers come and go
            threads = sum(client.nthreads().values())
            if not threads:
                logging.getLogger("radcorr").info("waiting for a worker to join the Dask cluster")
                client.wait_for_workers(1)
            return _TASKS_PER_WORKER * max(threads, 1)

        # Nothing is scattered: the scheduler holds each whole task, and can rerun those of a lost worker.
        submit = functools.partial(client.submit, call, pure=False)
        try:
            yield from _in_order(submit, tasks, lambda: window(int(time.monotonic())))
        except distributed.KilledWorker:
            raise ChildProcessError("a task killed several Dask workers in turn; see their logs") from None
        except (CancelledError, distributed.comm.CommClosedError):
            raise ConnectionError("the connection to the Dask scheduler was lost") from None


def ordered_map(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    workers: int | None = None,
    scheduler: Any = None,
) -> Generator[Result, None, None]:
    """`map(function, tasks)`, in order, with only a few tasks per worker drawn ahead.

    `tasks` may be endless; close the generator to drop those in flight. `scheduler` is a Dask address or
    client. Without it, one worker or a single task runs in this process.
    """
    workers, tasks = worker_count(workers), iter(tasks)
    if scheduler is None:
        first = list(itertools.islice(tasks, 2 if workers > 1 else 0))
        tasks = itertools.chain(first, tasks)
        if len(first) < 2:
            yield from map(function, tasks)
            return
    call = functools.partial(_run_task, __version__, _pack(function))
    if scheduler is None:
        yield from _on_local_cores(call, map(_pack, tasks), workers)
    else:
        yield from _on_cluster(call, map(_pack, tasks), scheduler)
