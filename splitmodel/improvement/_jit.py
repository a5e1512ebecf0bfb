"""Hot loops that run as plain Python until Numba has compiled them.

Compiling takes seconds, which no run can spare. So a process of its own does it, once
for each installation, and leaves the machine code in the user's cache folder. It
finishes even if the run that started it ends first.

A kernel and its helpers take numbers, arrays and named tuples of those. They allocate
nothing, and draw random numbers with ``uniform``, so both forms give the same result.
"""

import hashlib
import inspect
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from splitmodel._problem.arrays import Ints

F = TypeVar("F", bound=Callable[..., Any])

LOADING_SECONDS = 0.6  # With less time left, importing Numba does not pay.
PATIENCE = 120  # Seconds after which a compiler that has not finished is given up.

# Without reference counts, passing arrays to a helper costs nothing.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_QUICK = {"NUMBA_OPT": "2", "NUMBA_LOOP_VECTORIZE": "0"}  # Compiles a third sooner.
_helpers: list[Callable[..., Any]] = []
_registered: set[Callable[..., Any]] = set()
_loading = threading.Lock()


def helper(function: F) -> F:
    """Marks a function that kernels call."""
    _helpers.append(function)
    return function


@helper
def uniform(seed: Ints) -> float:
    """Draws from [0, 1) by a linear congruence. ``seed[0]`` lies in [0, 2**32)."""
    seed[0] = (seed[0] * 1664525 + 1013904223) & 0xFFFFFFFF
    return seed[0] / 4294967296.0


class Kernel:
    """A function that is compiled for the types of the arguments from ``example()``.

    Both must be defined at the top of a module. Calling the kernel never waits: it
    runs the machine code, without the GIL, only once ``ready`` has said so.
    """

    def __init__(
        self, function: Callable[..., Any], example: Callable[[], tuple[Any, ...]]
    ) -> None:
        self._function, self._example = function, example
        self._compiled: Callable[..., Any] | None = None
        self._compiler: threading.Thread | None = None
        self._broken = False

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self._function)(*arguments)

    @property
    def pending(self) -> bool:
        """Whether machine code is there, or may still come."""
        if self._broken or self._compiler is None:
            return not self._broken
        return self._compiler.is_alive() or self._done.exists()

    def prepare(self) -> None:
        """Starts compiling in the background if need be, and returns at once."""
        try:
            with _loading:
                if self._compiler is None and not self._done.exists():
                    self._compiler = threading.Thread(target=self._await, daemon=True)
                    self._compiler.start()
        except OSError:
            self._broken = True

    def ready(self, seconds_left: float) -> bool:
        """Tells whether calls are fast. It prepares and loads, if there is time."""
        if self._compiled or self._broken or seconds_left < LOADING_SECONDS:
            return self._compiled is not None

        self.prepare()
        with _loading:
            if not (self._compiled or self._broken) and self._done.exists():
                try:
                    self._compiled = _load(self._function, self._example, self._folder)
                except Exception:  # A damaged cache fails in many ways.
                    self._broken = True
                    for file in self._folder.rglob("*.*"):
                        with suppress(OSError):
                            file.unlink()
        return self._compiled is not None

    @property
    def _done(self) -> Path:
        return self._folder / "compiled.done"

    @cached_property
    def _folder(self) -> Path:
        """A folder whose name changes with all that the machine code depends on."""
        if (numba := find_spec("numba")) is None or numba.origin is None:
            raise FileNotFoundError("Numba is not installed.")
        beside = Path(inspect.getfile(self._function)).parent.glob("*.py")
        files = [Path(numba.origin), Path(__file__), *sorted(beside)]
        stamps = [(str(file), file.stat().st_mtime) for file in files]
        key = hashlib.sha256(repr((stamps, sys.version, platform.node())).encode())
        folder = _cache() / f"{self._function.__name__}-{key.hexdigest()[:16]}"
        folder.mkdir(exist_ok=True)
        return folder

    def _await(self) -> None:
        """Runs the compiler, unless another process already does."""
        claim = self._folder / "compiling.lock"
        with suppress(OSError):
            while claim.exists() and time.time() - claim.stat().st_mtime < PATIENCE:
                if self._done.exists():
                    return
                time.sleep(0.1)

        names = [
            f"{f.__module__}:{f.__name__}" for f in (self._function, self._example)
        ]
        with suppress(OSError):
            claim.touch()
            subprocess.run(
                [sys.executable, "-P", "-m", __name__, *names, str(self._folder)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | _QUICK | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,
            )
            claim.unlink()


@cache
def _cache() -> Path:
    """Returns the user's cache folder, or a private one if that cannot be written."""
    with suppress(OSError, RuntimeError):
        named = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(named or Path.home() / ".cache", "splitmodel")
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return Path(tempfile.mkdtemp(prefix="splitmodel-"))


def _load(
    function: Callable[..., Any], example: Callable[[], tuple[Any, ...]], folder: Path
) -> Callable[..., Any]:
    """Returns the machine code from the folder, after putting it there if need be."""
    numba: Any = __import__("numba.extending")
    for called in set(_helpers) - _registered:
        numba.extending.register_jitable(forceinline=True, **_OPTIONS)(called)
        _registered.add(called)

    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    compiled.compile(tuple(map(numba.typeof, example())))
    compiled.disable_compile()
    return compiled


if __name__ == "__main__":
    from pkgutil import resolve_name

    from splitmodel.improvement import _jit  # Helpers register there, not in __main__.

    _jit._load(resolve_name(sys.argv[1]), resolve_name(sys.argv[2]), Path(sys.argv[3]))
    Path(sys.argv[3], "compiled.done").touch()
