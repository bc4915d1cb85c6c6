"""Private: writing files."""

from __future__ import annotations

import contextlib
import os
import stat
from pathlib import Path

from rewrite.errors import InputError


def write_whole(path: Path, data: str | bytes) -> None:
    """Afterwards the file holds all of the data, or is as it was. Text is written as UTF-8."""
    content = data.encode("utf-8") if isinstance(data, str) else data
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe, such as /dev/stdout, must not be renamed away.
            path.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None


def copy_out(folder: Path, target: Path) -> int:
    """Copy the files of a folder, and count them. A file that someone has edited is never overwritten."""
    paths = [path for path in sorted(folder.rglob("[!.]*")) if path.is_file() and path.suffix != ".pyc"]
    try:
        copies = {target / path.relative_to(folder): path.read_bytes() for path in paths}
        for copy, data in copies.items():
            if copy.exists() and copy.read_bytes() != data:
                raise InputError(f"{copy} exists and differs", hint="nothing was copied; choose a new folder")
        for copy in copies:
            copy.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot copy to {target}: {error.strerror}") from None
    for copy, data in copies.items():
        write_whole(copy, data)
    return len(copies)


def _replace(target: Path, content: bytes) -> None:
    # Beside the target, since a rename is atomic only within one file system.
    draft = target.with_name(f".{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
