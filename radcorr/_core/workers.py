"""The one way to spread work: over this process, the local cores or a Dask cluster."""

import collections
import contextlib
import functools
import io
import itertools
import logging
import math
import os
import pickle
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, TypeVar

from coding.errors import InputError
from coding.integers import whole_number
from radcorr._core.precision import exact_recipe
from radcorr._core.version import __version__

Task = TypeVar("Task")
Result = TypeVar("Result")

MOST_WORKERS = 1024
_TASKS_PER_WORKER = 2  # in flight: one running, one ready
_SECONDS_PER_WAIT = 0.2
_CONNECT_SECONDS = 10
# A user's cut function need not be safe in the threads of one Dask worker.
_ONE_TASK_AT_A_TIME = threading.RLock()


def core_count() -> int:
    """The cores that CPU affinity, a container's quota and NUMBA_NUM_THREADS leave to this process."""
    import loky

    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return max(1, min(loky.cpu_count(), int(limit) if limit.isdecimal() else MOST_WORKERS))


def worker_count(workers: int | None) -> int:
    """What a `workers=` argument means. In a user's pool the cores are shared out already."""
    import multiprocessing

    if workers is None:
        return 1 if multiprocessing.parent_process() else core_count()
    count = whole_number(workers, "workers", 1, MOST_WORKERS, text=False)
    return 1 if multiprocessing.current_process().daemon else count  # a daemon may not start processes


@functools.lru_cache(maxsize=4)
def _unpack(function: bytes) -> Callable[[Any], Any]:
    return pickle.loads(function)


def _run_task(version: str, function: bytes, task: bytes) -> bytes:
    if version != __version__:
        raise InputError(f"a worker has radcorr {__version__}; install version {version} on every worker")
    with _ONE_TASK_AT_A_TIME:
        return _pack(_unpack(function)(pickle.loads(task)))


@functools.cache
def _pickler() -> type[pickle.Pickler]:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            if type(value).__name__ in ("mpf", "mpc") and type(value).__module__.startswith("mpmath"):
                return exact_recipe(value)
            return super().reducer_override(value)

    return Pickler


def _pack(value: Any) -> bytes:
    try:
        _pickler()(file := io.BytesIO()).dump(value)
        return file.getvalue()
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"the job cannot be sent to other processes ({error}); use workers=1") from None


def _check_deadline(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise TimeoutError("the time limit passed while waiting for a worker")


def _result(future: Any, deadline: float) -> Any:
    """In short waits: a long one misses a Ctrl-C that comes just before it, or on another thread."""
    while not future.done():
        _check_deadline(deadline)
        with contextlib.suppress(TimeoutError):
            return future.result(_SECONDS_PER_WAIT)
    return future.result()


def _in_order(
    submit: Callable[[Any], Any], tasks: Iterable[Any], window: Callable[[], int], deadline: float
) -> Iterator[Any]:
    pending: collections.deque[Any] = collections.deque()
    try:
        for task in tasks:
            pending.append(submit(task))
            while len(pending) >= window():
                yield pickle.loads(_result(pending[0], deadline))
                pending.popleft()
        while pending:
            yield pickle.loads(_result(pending[0], deadline))
            pending.popleft()
    finally:
        for future in pending:
            with contextlib.suppress(Exception):  # the cluster may be gone
                future.cancel()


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


def _on_cluster(
    call: Callable[[bytes], Any], tasks: Iterable[bytes], scheduler: Any, deadline: float
) -> Iterator[Any]:
    with cluster_client(scheduler) as client:
        from concurrent.futures import CancelledError

        import distributed

        @functools.lru_cache(maxsize=1)
        def window(_second: int) -> int:  # workers come and go
            for attempt in itertools.count():
                if threads := sum(client.nthreads().values()):
                    break
                if not attempt:
                    logging.getLogger("radcorr").info("waiting for a worker to join the Dask cluster")
                _check_deadline(deadline)
                time.sleep(_SECONDS_PER_WAIT)
            return _TASKS_PER_WORKER * threads

        # Nothing is scattered: the scheduler holds each whole task, and can rerun those of a lost worker.
        submit = functools.partial(client.submit, call, pure=False)
        try:
            yield from _in_order(submit, tasks, lambda: window(int(time.monotonic())), deadline)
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
    deadline: float = math.inf,
) -> Generator[Result, None, None]:
    """`map(function, tasks)`, in order, with only a few tasks per worker drawn ahead.

    `tasks` may be endless; close the generator to drop those in flight. `scheduler` is a Dask address or
    client. Without it, one worker or a single task runs in this process. A wait for other processes that
    passes `deadline`, by `time.monotonic`, raises TimeoutError.
    """
    workers, tasks = worker_count(workers), iter(tasks)
    if scheduler is None:
        first = list(itertools.islice(tasks, 2 if workers > 1 else 0))
        tasks = itertools.chain(first, tasks)
        if len(first) < 2:
            yield from map(function, tasks)
            return
    call = functools.partial(_run_task, __version__, _pack(function))
    if scheduler is not None:
        yield from _on_cluster(call, map(_pack, tasks), scheduler, deadline)
        return
    from radcorr._core.pool import local_workers

    with local_workers(workers) as submit:
        window = _TASKS_PER_WORKER * workers
        yield from _in_order(functools.partial(submit, call), map(_pack, tasks), lambda: window, deadline)
