"""Saving that cannot lose the old file: write beside it, flush to disk, then rename over it."""

import contextlib
import errno
import hashlib
import os
import secrets
import stat
import time
from pathlib import Path

from trussopt_gui.model.errors import TrussError

_NO_ROOM = "Free some space, or save to another disk."
_ELSEWHERE = "Save under another name or in another folder."
_CAUSES = {
    errno.ENOSPC: f"the disk is full. {_NO_ROOM}",
    errno.EDQUOT: f"your disk quota is used up. {_NO_ROOM}",
    errno.EFBIG: "it is larger than a file may be there. Save to another disk.",
    errno.EROFS: "the disk is read-only. Save to another disk.",
    errno.EACCES: f"the file or its folder is read-only, or another program has it open. {_ELSEWHERE}",
    errno.ENOENT: "its folder does not exist. Make the folder, or choose another.",
    errno.EISDIR: "it is a folder. Give the name of a file.",
}
_ABANDONED_AFTER = 3600
"""Seconds after which a draft can only be the remains of a process that was killed."""


class SaveError(TrussError):
    """A file could not be written. What was at its path is as it was."""


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file whole or not at all. A link is followed, and permissions are kept."""
    try:
        target, old = _target(path)
        if old and not stat.S_ISREG(old.st_mode):  # a device or a pipe is written to, never replaced
            Path(path).write_bytes(data)
        else:
            _replace(target, old, data)
    except OSError as error:
        raise _failure(path, error) from error


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """As `write_bytes`, in UTF-8 with the line ends as given."""
    write_bytes(path, text.encode("utf-8", errors="backslashreplace"))


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what a save would raise later, as far as that can be known. Nothing is changed."""
    try:
        target, old = _target(path)
        if not old or stat.S_ISREG(old.st_mode):
            draft = _draft(target)
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _failure(path, error) from error


def fingerprint(path: str | os.PathLike[str]) -> str | None:
    """A value that changes when the file's content does. None where it cannot be read."""
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _target(path: str | os.PathLike[str]) -> tuple[Path, os.stat_result | None]:
    """The real file that a path leads to, and its status if it exists."""
    target = Path(os.path.realpath(path))
    try:
        old = os.stat(path)
    except FileNotFoundError:
        return target, None
    if stat.S_ISDIR(old.st_mode):
        raise OSError(errno.EISDIR, "")
    if not os.access(path, os.W_OK):  # a rename would get round the file's own protection
        raise OSError(errno.EACCES, "")
    return target, old


def _draft_prefix(target: Path) -> str:
    return f".{target.name[:40]}."


def _draft(target: Path) -> Path:
    return target.with_name(f"{_draft_prefix(target)}{secrets.token_hex(4)}.saving")


def _replace(target: Path, old: os.stat_result | None, data: bytes) -> None:
    draft = _draft(target)
    try:
        with open(draft, "xb") as file:
            if old:
                _copy_access(old, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _rename(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise
    with contextlib.suppress(OSError):
        _remove_abandoned_drafts(target)
    with contextlib.suppress(OSError):  # Windows cannot open a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _copy_access(old: os.stat_result, draft: Path) -> None:
    if hasattr(os, "chown"):
        for owner in (old.st_uid, -1):  # only root may give a file away, but anyone may keep its group
            with contextlib.suppress(OSError):
                os.chown(draft, owner, old.st_gid)
                break
    with contextlib.suppress(OSError):  # some disks have no permissions
        draft.chmod(stat.S_IMODE(old.st_mode))


def _rename(draft: Path, target: Path) -> None:
    """On Windows a virus scanner or an indexer may hold either file for a moment."""
    for pause in (0.05, 0.2, 0.5) if os.name == "nt" else ():
        with contextlib.suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(pause)
    return os.replace(draft, target)


def _remove_abandoned_drafts(target: Path) -> None:
    for entry in target.parent.glob("*.saving"):
        if entry.name.startswith(_draft_prefix(target)) and time.time() - entry.stat().st_mtime > _ABANDONED_AFTER:
            entry.unlink()


def _failure(path: str | os.PathLike[str], error: OSError) -> SaveError:
    cause = _CAUSES.get(error.errno or 0) or f"{(error.strerror or str(error)).lower()}. {_ELSEWHERE}"
    kept = " The old file is whole and unchanged." if os.path.isfile(path) else ""
    return SaveError(f"Cannot save {os.fspath(path)}: {cause}{kept}")
