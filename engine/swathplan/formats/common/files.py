"""The one place where files are opened: any text encoding in, and all-or-nothing out."""

import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from swathplan.base.errors import InputError, error_context, warn
from swathplan.base.files import PathLike, reading
from swathplan.base.progress import checkpoint
from swathplan.formats.common.archives import gunzipped
from swathplan.formats.common.decoding import decode
from swathplan.formats.common.limits import MAX_BYTES, check_count

_COMMAND: ContextVar["_Command | None"] = ContextVar("command", default=None)
_SCRATCH: set[Path] = set()
_FULL = errno.ENOSPC, errno.EFBIG, errno.EDQUOT
_BLANKS = str.maketrans({"\u00a0": " ", "\u2007": " ", "\u202f": " ", "\u200b": None, "\ufeff": None, "\x1a": None})


def tidy(text: str) -> str:
    """Make the line ends and no-break spaces of a text plain, and drop its zero-width spaces and file marks."""
    return text.translate(_BLANKS).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: PathLike) -> bytes:
    """A file's content, unpacked if it is gzipped. Raises InputError if it cannot be read, or is too large."""
    if command := _COMMAND.get():
        command.inputs.append(Path(path))
    try:
        with Path(path).open("rb") as stream, error_context(str(path)):
            size = os.fstat(stream.fileno()).st_size
            data = b"" if size > MAX_BYTES else stream.read(size or MAX_BYTES + 1)
            check_count("bytes", max(size, len(data)), MAX_BYTES, "give a file with only what is needed")
            return gunzipped(data)
    except OSError as error:
        cure = "check the name and the folder"
        if _may_be_held_open(path, error):
            cure = "if it is open in another program, such as Excel, close it; or check that you may read it"
        raise InputError(f"cannot read {path}: {error.strerror or error}; {cure}") from None


def text_of(data: bytes, encoding: str = "") -> str:
    """Decode a file's bytes, with a warning if the encoding is a guess. Raises InputError if they are not text."""
    text, assumption = decode(data, encoding)
    if "\0" in text.rstrip("\0"):
        raise InputError("it is not a text file; save it as plain text or CSV")
    if assumption:
        warn(assumption)
    return text.rstrip("\0").removeprefix("\ufeff")


def read_text(path: PathLike) -> str:
    """A file's text, in whichever encoding it has. Raises InputError if it cannot be read, or is not text."""
    data = read_bytes(path)
    with reading(path):
        return text_of(data)


class _Command:
    """The files that a command has read, and those that it has written but not yet put in their places."""

    def __init__(self) -> None:
        self.inputs: list[Path] = []
        self.waiting: dict[Path, Path] = {}
        self.stale: list[Path] = []


def _is_same_file(first: Path, second: Path) -> bool:
    with suppress(OSError):
        return first.samefile(second)
    return os.path.normcase(first.resolve()) == os.path.normcase(second.resolve())


def check_not_an_input(path: PathLike) -> None:
    """Refuse to write over a file that the command has read, under any spelling of its path."""
    command = _COMMAND.get()
    for each in command.inputs if command else ():
        if _is_same_file(Path(path), each):
            raise InputError(f"{path} is one of this command's inputs ({each}), and would be lost; choose another name")


def may_replace(project: PathLike, output: PathLike) -> None:
    """Let the command write an output over the project that it has read, if they are the same file."""
    if (command := _COMMAND.get()) and _is_same_file(Path(project), Path(output)):
        command.inputs.remove(Path(project))


def remove_stale(path: Path) -> None:
    """Delete a file that the one just written makes wrong. Within `all_or_nothing`, that waits for the end."""
    if command := _COMMAND.get():
        command.stale.append(path)
    else:
        with suppress(OSError):
            path.unlink()


def _may_be_held_open(path: PathLike, error: OSError) -> bool:
    """Whether an error is the one that Windows gives for a file that another program has open."""
    return isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113 - Path.is_file may raise


def _cannot_write(path: PathLike, error: OSError) -> InputError:
    cure = "free some space, or choose another disk" if error.errno in _FULL else "choose another folder or name"
    if _may_be_held_open(path, error):
        cure = f"if it is open in another program, such as Excel, close it; or {cure}"
    return InputError(f"cannot write {path}: {error.strerror or error}; {cure}")


def discard_scratch_files() -> None:
    """Delete every output that is not yet in its place, as a program must before it ends abruptly."""
    for scratch in list(_SCRATCH):
        _discard(scratch)


def _discard(scratch: Path) -> None:
    _SCRATCH.discard(scratch)
    with suppress(OSError):
        scratch.unlink()


def _check_replaceable(final: Path) -> None:
    """Windows replaces no file that is read-only or open elsewhere. Raise InputError before any other is replaced."""
    if sys.platform == "win32" and final.is_file():
        try:
            final.open("r+b").close()
        except OSError as error:
            raise _cannot_write(final, error) from None


def _put_in_place(scratch: Path, final: Path) -> None:
    _check_replaceable(final)
    try:
        if final.is_file():
            shutil.copymode(final, scratch)
        scratch.replace(final)
    except OSError as error:
        raise _cannot_write(final, error) from None


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """Run a command: its files take their places only if it ends without an error, and never those of its inputs."""
    command = _Command()
    token = _COMMAND.set(command)
    try:
        yield
        for final in command.waiting:
            _check_replaceable(final)
        for final, scratch in command.waiting.items():
            _put_in_place(scratch, final)
        for stale in command.stale:
            _discard(stale)
    finally:
        _COMMAND.reset(token)
        for scratch in command.waiting.values():
            _discard(scratch)


@contextmanager
def replacing(path: PathLike, at_once: bool = False) -> Iterator[Path]:
    """Give a scratch file to write, which takes the place of `path` only once it is whole.

    Within `all_or_nothing` that waits for the end of the command, unless it is wanted `at_once`.

    Raises InputError if the file cannot be written, or is another input or output of the same command.
    """
    final = Path(path).resolve()
    command = None if at_once else _COMMAND.get()
    if command:
        check_not_an_input(path)
        if any(_is_same_file(final, each) for each in command.waiting):
            raise InputError(f"{path} is named for two outputs; give each its own name")
    scratch = final.with_name(f".{os.getpid()}.{final.name}")
    _SCRATCH.add(scratch)
    is_waiting = False
    try:
        if final.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        _check_replaceable(final)
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        checkpoint()
        if command:
            command.waiting[final] = scratch
            is_waiting = True
        else:
            _put_in_place(scratch, final)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        if not is_waiting:
            _discard(scratch)
