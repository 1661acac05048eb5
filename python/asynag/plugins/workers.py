"""Other interpreters, so that runs of Python code can use several cores.

Each gets the classes as they are loaded here.
"""

import os
import pickle
import subprocess
import sys
import threading
import warnings
from dataclasses import dataclass

from .. import _core
from ..errors import Error, ResultWarning
from .travel import Parcel

# The working folder is searched for modules only if the parent searches it.
START = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from asynag.plugins.workers import serve; serve()"
)
# The workers are the parallelism already.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)


@dataclass
class Worker:
    """One other interpreter, and the experiment that it has loaded."""

    process: "subprocess.Popen[bytes]"
    experiment: bytes = b""

    @classmethod
    def start(cls) -> "Worker":
        process = subprocess.Popen(
            [sys.executable, "-c", START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=ONE_THREAD | os.environ,
            # Ctrl-C then reaches only the parent, which ends its workers itself.
            start_new_session=True,
        )
        return cls(process)

    def ask(self, plugins: Parcel, experiment: bytes, order: bytes) -> bytes | str:
        """The run's outcome as bytes, or else why the worker could not do it."""
        assert self.process.stdin and self.process.stdout
        new = None if experiment == self.experiment else (plugins, experiment)
        pickle.dump((new, order), self.process.stdin)
        self.process.stdin.flush()
        answer: bytes | str = pickle.load(self.process.stdout)
        self.experiment = experiment if isinstance(answer, bytes) else b""
        return answer


class Workers:
    """Starts a worker for each thread that asks."""

    def __init__(self, plugins: Parcel) -> None:
        self._plugins = plugins
        self._lock = threading.Lock()
        self._all: list[Worker] = []
        self._idle: list[Worker] = []
        self._closed = False

    def ask(self, experiment: bytes, order: bytes) -> bytes | str:
        """The run's outcome as bytes, or else why a worker cannot load the plug-ins."""
        with self._lock:
            if self._closed:
                raise Error("interrupted")
            if not self._idle:
                self._all.append(Worker.start())
                self._idle.append(self._all[-1])
            worker = self._idle.pop()
        try:
            answer = worker.ask(self._plugins, experiment, order)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            worker.process.kill()
            code = worker.process.wait()
            raise Error(
                f"its process ended with the code {code}; try it with one job"
            ) from None
        with self._lock:
            self._idle.append(worker)
        return answer

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._all:
            worker.process.kill()
            worker.process.wait()
            for pipe in filter(None, (worker.process.stdin, worker.process.stdout)):
                try:
                    pipe.close()
                except OSError:
                    pass


def serve() -> None:
    """Answers orders until the parent has gone."""
    orders = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    # What a plug-in prints must not mix with the answers.
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    # The parent has given these warnings.
    warnings.simplefilter("ignore", ResultWarning)
    while orders.peek(1):
        new, order = pickle.load(orders)
        answer: bytes | str
        try:
            if new:
                plugins, experiment = new
                registry = _core.Registry(plugins.unpack(), None)
                worker = _core.Worker(experiment, registry)
            answer = worker.answer(order)
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        pickle.dump(answer, answers)
        answers.flush()
