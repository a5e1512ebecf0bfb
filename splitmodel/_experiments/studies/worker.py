"""The process that runs cases. It reads pickled requests and writes pickled rows."""

import faulthandler
import logging
import os
import pickle
import sys
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any


def serve() -> None:
    """Answers until its input closes, as it does when the study is killed."""
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2, 1)  # Whatever the user's code prints stays out of the answers.

    import pyomo.environ  # noqa: F401  (No case should be timed with this import.)

    from splitmodel._experiments.studies.measuring import measure

    logging.getLogger("pyomo.core").setLevel(logging.CRITICAL)
    requests: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_listen, args=(source, requests), daemon=True).start()
    answer: Any = "ready"
    while True:
        pickle.dump(answer, sink)
        sink.flush()
        case, timeout, folders = requests.get()
        sys.path += [folder for folder in folders if folder not in sys.path]
        if timeout is not None:  # This watchdog also ends code that holds the GIL.
            faulthandler.dump_traceback_later(timeout, exit=True, file=nothing)
        answer = measure(case)
        faulthandler.cancel_dump_traceback_later()
        sys.stdout.flush()


def _listen(source: IO[bytes], requests: "SimpleQueue[Any]") -> None:
    with suppress(Exception):
        while True:
            requests.put(pickle.load(source))
    os._exit(0)
