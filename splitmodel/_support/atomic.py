"""Writing files so that a failure loses nothing."""

import hashlib
import os
import secrets
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from splitmodel._support.errors import InputError

Write = Callable[[Path], object]

MAX_STEM = 50  # Characters of a name that its spare keeps, at up to four bytes each.


@contextmanager
def writing(path: object) -> Iterator[None]:
    """Turns an error of the file system into a message about that file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a draft's path. The draft takes the file's place if the block succeeds."""
    with writing(path):
        if _is_special(Path(path)):  # A pipe or device stays itself.
            yield Path(path)
            return

        target = Path(os.path.realpath(path))
        with _draft_of(target) as draft:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def check_writable(path: Path) -> None:
    """Refuses a file that cannot be written. It changes nothing."""
    with writing(path):
        with suppress(FileNotFoundError):
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode):
                raise InputError(
                    f"Cannot write {path}: it is a folder. Give a file name."
                )
            if not stat.S_ISREG(mode):
                return
            path.open("r+b").close()

        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: its folder does not exist.")
        with _draft_of(target) as draft:
            draft.write_bytes(b"\n")


def save_elsewhere(
    path: Path, write: Write, tag: str = "", ending: str = ""
) -> Path | None:
    """Writes under a spare name in the first folder that allows it, and returns that.

    It tries the file's own folder, the temporary one, and the user's home. The name
    is the file's with the ``tag``, by default a random one.
    """
    tag, ending = tag or secrets.token_hex(4), ending or path.suffix
    name = f"{path.stem[:MAX_STEM]}-{tag}{ending}"
    folders = [] if _is_special(path) else [path.parent]
    with suppress(FileNotFoundError):  # No temporary folder has room.
        folders.append(Path(tempfile.gettempdir()))
    with suppress(RuntimeError):  # The user has no home.
        folders.append(Path.home())

    for folder in folders:
        with suppress(InputError, OSError):
            write(folder / name)
            return folder / name
    return None


@contextmanager
def locked(path: Path, seconds: float) -> Iterator[None]:
    """Keeps out whoever else locks that file, where the file system can.

    It waits so many ``seconds`` for them, and then raises ``TimeoutError``.
    """
    from filelock import FileLock, Timeout

    target = Path(os.path.realpath(path))
    digest = hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]
    lock = target.with_name(f".{target.name[:MAX_STEM]}.{digest}.lock")
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(lock, timeout=seconds))
        except Timeout:
            raise
        except (OSError, NotImplementedError):
            pass
        else:
            held.callback(_remove, lock)  # Before the release, as filelock allows.
        yield


def _remove(lock: Path) -> None:
    with suppress(OSError):  # Windows keeps an open file.
        lock.unlink()


def _is_special(path: Path) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)
