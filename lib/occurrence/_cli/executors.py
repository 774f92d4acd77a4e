"""Where `occurrence simulate` does its work: in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager

from threadpoolctl import threadpool_limits

from occurrence._analysis.simulation.campaign import local_cores
from occurrence._cli import tell
from occurrence._common.errors import InputError


def executor_for(scheduler: str | None, workers: int | None) -> AbstractContextManager[Executor]:
    """The cluster at the address `scheduler`, or else so many local processes."""
    if scheduler is None:
        return _local_processes(workers or local_cores())
    return _cluster(scheduler)


@contextmanager
def _local_processes(workers: int) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")  # forking a threaded process can hang
    with ProcessPoolExecutor(workers, context, _prepare_worker) as pool:
        try:
            yield pool
        except (KeyboardInterrupt, SystemExit):  # do not wait for the work in hand
            threading.excepthook = lambda _: None  # Python 3.11's pool trips on cancelled work
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


@contextmanager
def _cluster(scheduler: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs the dask extra: pip install distributed") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        if not client.nthreads():
            tell("The cluster has no workers yet. Waiting for one to join.")
        yield client.get_executor(pure=False)


def _prepare_worker() -> None:
    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers for Ctrl-C
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """Even with one that was killed, and could not tell us."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
