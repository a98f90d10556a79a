"""Worker processes: started without fork, killed at once, and never left behind.

A solver holds Python's lock while it runs, so a worker cannot watch for its parent's death itself.
This module imports little, so that the command line can start workers before loading the parser.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from lifedsl.workers.serve import serve; serve(sys.argv[1])"
# The read ends only when the parent's end of the pipe closes, however the parent dies.
_WATCHDOG = 'read line; kill -s KILL -- "-$0"; rm -rf -- "$1"'
_MOST_SPARES = 4

_spares: list[WorkerProcess] = []
_spares_lock = threading.Lock()


class WorkerProcess:
    """A child process that runs tasks, and that dies when this process does.

    `listener` is called, on a thread, with each event, and at last with None when the child has ended. `preload` may
    name a module for the child to import while idle.
    """

    def __init__(self, preload: str = "") -> None:
        self.listener: Callable[[WorkerProcess, object], None] = lambda worker, event: None
        package_home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, preload, *search_path(), package_home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Either setting keeps the terminal's Ctrl-C from the solver, which would take the signal for an error.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        # The scratch folder is made here, because a worker that is killed cannot tidy up. The folder has to exist
        # before its name shows in the watchdog's arguments, or another user could make the folder first.
        import tempfile

        self.scratch = tempfile.mkdtemp(prefix="lifedsl-")
        self._kill = _tie_to_parent(self._process, self.scratch)
        self._owner = os.getpid()
        threading.Thread(target=self._read_events, daemon=True).start()

    @property
    def is_ours(self) -> bool:
        """Whether this process started the worker. A fork of the starting process gets False."""
        return self._owner == os.getpid()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def send(self, kind: str, payload: object) -> None:
        """Send the worker a message of the kind "job", "task" or "news".

        A dead worker is reported through the listener, and raises nothing here.
        """
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):
            self._process.stdin.write(pickle.dumps((kind, payload)))
            self._process.stdin.flush()

    def interrupt(self) -> bool:
        """Raise `Interrupted` in the worker's task, even inside a solver. Return False on Windows, which cannot."""
        if sys.platform != "win32":
            self._process.send_signal(signal.SIGINT)
        return sys.platform != "win32"

    def stop(self) -> str:
        """Kill the worker and any program that the worker started, and remove the scratch folder.

        Return words that say how the worker ended, such as "crashed with status 1", in case the worker had died
        already.
        """
        assert self._process.stdin
        self._kill()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        status = self._process.wait()
        if os.path.exists(self.scratch):
            import shutil

            shutil.rmtree(self.scratch, ignore_errors=True)
        if status >= 0:
            return f"crashed with status {status}"
        cause = ", perhaps for want of memory" if -status == getattr(signal, "SIGKILL", None) else ""
        return f"was killed by signal {-status} ({signal.strsignal(-status)}){cause}"

    def _read_events(self) -> None:
        """Pass each event from the worker's pipe to the listener, and then None when the pipe closes."""
        assert self._process.stdout
        with self._process.stdout as events, contextlib.suppress(Exception):
            while True:  # until the pipe closes, perhaps in the middle of an event
                event = pickle.load(events)
                self.listener(self, event)
        self.listener(self, None)


def search_path() -> list[str]:
    """Return `sys.path` with every entry made absolute, for a worker to import from."""
    return [os.path.abspath(entry) for entry in sys.path]


def take_worker() -> WorkerProcess:
    """Return a spare worker that is still running, or else start a new worker."""
    with _spares_lock:
        while _spares:
            worker = _spares.pop(0)
            if worker.is_ours and worker.is_running:
                return worker
            if worker.is_ours:
                worker.stop()  # so that the watchdog does not outlast the dead worker's process number
    return WorkerProcess()


def keep_worker(worker: WorkerProcess) -> None:
    """Hold an idle worker for the next search, to save start-up time. Stop the worker if there are enough spares."""
    with _spares_lock:
        if len(_spares) < _MOST_SPARES:
            _spares.append(worker)
            return
    worker.stop()


@atexit.register
def stop_spares() -> None:
    with _spares_lock:
        while _spares:
            if (worker := _spares.pop()).is_ours:
                worker.stop()


def _tie_to_parent(process: subprocess.Popen[bytes], scratch: str) -> Callable[[], None]:
    """Arrange for the process and its children to die when this process does.

    Return a function that kills the process and its children sooner.
    """
    if sys.platform == "win32":
        from lifedsl.workers.windows import kill_on_close

        return kill_on_close(process)
    watchdog = subprocess.Popen(
        ["/bin/sh", "-c", _WATCHDOG, str(process.pid), scratch],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )

    def kill() -> None:
        if watchdog.returncode is None:
            with contextlib.suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
            watchdog.kill()
            watchdog.communicate()

    return kill
