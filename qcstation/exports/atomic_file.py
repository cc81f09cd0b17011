"""Files that are written whole or not at all."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qcstation.errors import Refusal

_NO_FOLDER = "Its folder does not exist. Create it, or choose another."
_NO_ROOM = "The disk is full. Free some space, or choose another disk."
_NOT_ALLOWED = (
    "It is read-only or open in another program, such as Excel, or you may not write in its"
    " folder. Close it, or choose another name."
)
_CAUSES = {
    errno.ENOENT: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.ENOSPC: _NO_ROOM,
    errno.EDQUOT: _NO_ROOM,
    errno.EACCES: _NOT_ALLOWED,
    errno.EPERM: _NOT_ALLOWED,
    errno.EROFS: "The disk is read-only. Choose another.",
}


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Gives an empty draft file, which becomes `path` only if the block ends well.

        with atomic_write(path) as draft, draft.open("w", encoding="utf-8") as file:
            file.write(...)

    Close the draft inside the block. Any OSError becomes a Refusal that names `path`.
    """
    try:
        mode = _mode_of_existing(path)
        target = Path(os.path.realpath(path))  # a link stays a link
        draft = target.with_name(f".qcstation-{secrets.token_hex(6)}.part")
        draft.touch(exist_ok=False)
        try:
            yield draft
            _flush(draft, os.O_RDWR)
            if mode is not None:
                with suppress(OSError):  # memory sticks and shares may have no permissions
                    draft.chmod(mode)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, f"{error.strerror or error}. Choose another place.")
        raise Refusal(f"Cannot write {path}. {cause}") from None
    with suppress(OSError):  # Windows and some shares cannot flush a folder
        _flush(target.parent, os.O_RDONLY)


def make_folder(folder: Path, remedy: str) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"Cannot make {folder}: {error.strerror}. {remedy}") from None


def _mode_of_existing(path: Path) -> int | None:
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a device or a pipe"
        raise Refusal(f"Cannot write {path}. It is {kind}. Give the name of a file.")
    if not mode & stat.S_IWUSR:
        raise Refusal(f"Cannot write {path}. It is read-only. Choose another name.")
    return stat.S_IMODE(mode)


def _flush(path: Path, access: int) -> None:
    handle = os.open(path, access)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
