"""Starts or joins a Dask cluster, and has it parse batches."""

import asyncio
import logging
import pickle
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster

from ...text.decoding import InputError
from ..batches import Batch, Result, Settings
from ..messages import say
from ..processes import quiet_children
from .model import Model, releases
from .task import parse_batches

CONNECT_SECONDS = 10
IDLE_SECONDS = 600  # how long a cluster may have no worker
_RESTART_SECONDS = 5  # and how long that is not worth a word
_LOOK_SECONDS = 1
_FETCH_SECONDS = 120
_TASKS_AHEAD = 4  # for each worker

_LOCAL_CONFIG = {
    # Dask's own has malloc hand memory back at once, which slows numpy down.
    "distributed.nanny.pre-spawn-environ": {},
    # By default a worker that is not back 15 seconds after a death is never started again.
    "distributed.deploy.lost-worker-timeout": "365 days",
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


class Task(NamedTuple):
    batches: list[Batch]
    future: Future


@contextmanager
def connect(address: str | None, workers: int, scratch: Path) -> Iterator[Client]:
    """To the scheduler at `address`, or else to a new cluster of `workers` on loopback."""
    with ExitStack() as stack:
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        warnings.filterwarnings("ignore", module="dask|distributed")
        try:
            if address is None:
                config = _LOCAL_CONFIG | {"temporary-directory": str(scratch.absolute())}
                stack.enter_context(dask.config.set(config))
                with quiet_children():
                    cluster = _local_cluster(workers)
                    stack.callback(_close, cluster)
            client = Client(address or cluster, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Dask has no one kind of error for this
            action = f"reach --scheduler {address!r}" if address else "start a local cluster"
            raise InputError(f"Cannot {action}: {_brief(error)}") from None
        stack.callback(_close, client)
        yield client


def _local_cluster(workers: int) -> LocalCluster:
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even with no dashboard there is an HTTP server, by default on port 8787.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",  # older Dask would listen on every interface
        memory_limit=0,  # near its limit a worker would pause, and a pipeline never shrinks
        silence_logs=logging.CRITICAL + 1,
    )


def _close(part: Client | LocalCluster) -> None:
    with suppress(Exception):  # every result is saved by now
        part.close(timeout=CONNECT_SECONDS)


def _brief(error: BaseException) -> str:
    return str(error)[:300] or type(error).__name__


class Workers:
    """Dask runs a lost worker's tasks again by itself. This watches that some worker is left."""

    def __init__(self, client: Client, model: Model, settings: Settings | None = None) -> None:
        self._client = client
        self._arguments = releases(), model.name, model.digest
        # They may hold a large lexicon, so each worker fetches them once.
        with self._reported():
            self._settings = client.submit(bytes, pickle.dumps(settings), pure=False)
        self._addresses: set[str] = set()
        self._looked = float("-inf")
        self._staffed = time.monotonic()  # when it last had a worker
        self._has_warned = False
        # If this kills its workers, the pipeline is at fault and not a file.
        self._trial: Task | None = self.submit([])

    @property
    def capacity(self) -> int:
        """How many tasks to keep under way."""
        return _TASKS_AHEAD * max(1, len(self._addresses))

    def submit(self, batches: list[Batch]) -> Task:
        with self._reported():
            self._look()
            arguments = *self._arguments, pickle.dumps(batches), self._settings
            return Task(batches, self._client.submit(parse_batches, *arguments, pure=False))

    def results(self, task: Task) -> list[Result]:
        if self._trial and self._wait(self._trial) is None:
            raise InputError("Workers die while they load the pipeline. Is memory short?")
        self._trial = None
        if (results := self._wait(task)) is not None:
            return results
        # Dask also blames the tasks that only waited on a dying worker. So try each batch alone.
        fatal = [Result([], error="it killed every worker that tried it. Is memory short?")]
        return [(self._wait(self.submit([batch])) or fatal)[0] for batch in task.batches]

    def _wait(self, task: Task) -> list[Result] | None:
        """None if Dask gave the task up, after several workers died on it."""
        with self._reported():
            while True:
                try:
                    task.future.exception(timeout=_LOOK_SECONDS)  # waits, and fetches nothing
                    answer = task.future.result(timeout=_FETCH_SECONDS)
                    break
                except asyncio.TimeoutError:
                    self._look()
                except KilledWorker:
                    return None
        if isinstance(answer, str):
            raise InputError(answer)
        return pickle.loads(answer)

    def _look(self) -> None:
        now = time.monotonic()
        if now - self._looked < _LOOK_SECONDS:
            return
        self._looked = now
        addresses = set(self._client.nthreads())
        for address in sorted(self._addresses - addresses):
            say(f"warning: worker {address} is gone. What it had not delivered is done again.")
        self._addresses = addresses
        if addresses:
            self._staffed, self._has_warned = now, False
        elif now - self._staffed > IDLE_SECONDS:
            raise InputError("The cluster has no workers. Start some, and run this again.")
        elif now - self._staffed > _RESTART_SECONDS and not self._has_warned:
            self._has_warned = True
            say(f"warning: the cluster has no workers. Waiting up to {IDLE_SECONDS} s for one.")

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            if self._client.status != "running" or isinstance(error, OSError | CancelledError):
                raise InputError(
                    "The scheduler was lost, or it dropped the work. Run this again to resume."
                ) from None
            raise InputError(
                "The cluster cannot run the work. Its scheduler and workers all need "
                f"hr-depparse with the cluster extra, as installed here: {_brief(error)}"
            ) from None
