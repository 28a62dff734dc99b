"""Checks that no other user can write a file of machine code, or put another in its place.

Whoever can do that runs code as the user who loads it. Only that user and root are trusted. On Windows,
where modes say nothing of this, every path passes.
"""

import errno
import os
import stat
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

_MOST_LINKS = 40  # as in Linux


class UnsafePathError(PermissionError):
    def __init__(self, path: Path) -> None:
        super().__init__(errno.EACCES, f"another user can write to {path}")


def check_folder(folder: Path, create: bool = False) -> None:
    """Raise an `OSError` unless the folder is safe, and so is each folder and link on the way to it.

    The walk starts at the root, so nobody else can change a part that has passed.
    """
    if sys.platform == "win32":
        if create:
            folder.mkdir(parents=True, exist_ok=True)
        return

    reached = Path("/")
    names = list(folder.absolute().parts)
    links = 0

    while names:
        step = Path(os.path.normpath(reached / names.pop(0)))
        if create and not os.path.lexists(step):
            with suppress(FileExistsError):
                step.mkdir(mode=0o755)

        status = step.lstat()
        if not _is_trusted(status.st_uid):
            raise UnsafePathError(step)

        if stat.S_ISLNK(status.st_mode):
            links += 1
            if links > _MOST_LINKS:
                raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
            names[:0] = step.readlink().parts
            continue

        # In a sticky folder such as /tmp, others can add names but cannot replace ours.
        if _others_can_write(step, status) and not status.st_mode & stat.S_ISVTX:
            raise UnsafePathError(step)
        reached = step

    if _others_can_write(reached, reached.lstat()):
        raise UnsafePathError(reached)


def check_file(file: Path) -> None:
    """Raise an `OSError` unless this is a safe, plain file in a safe folder."""
    if sys.platform == "win32":
        return

    check_folder(file.parent)
    status = file.lstat()
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, f"{file} is not a plain file")
    if not _is_trusted(status.st_uid) or _others_can_write(file, status):
        raise UnsafePathError(file)


def _is_trusted(user: int) -> bool:
    return user in (0, os.geteuid())


def _others_can_write(path: Path, status: os.stat_result) -> bool:
    if status.st_mode & stat.S_IWOTH:
        return True
    if not status.st_mode & stat.S_IWGRP:
        return False
    return _has_access_list(path) or not _is_private_group(status.st_gid)


def _has_access_list(path: Path) -> bool:
    """Tell whether the path has a POSIX ACL.

    The group's bits then stand for every user and group that it names.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            return "system.posix_acl_access" in os.listxattr(path)
    return False


@cache
def _is_private_group(group_id: int) -> bool:
    """Systems with a umask of 002 give each user a group of the same name, with no other member."""
    import grp
    import pwd

    try:
        group = grp.getgrgid(group_id)
        members = [pwd.getpwnam(name) for name in (group.gr_name, *group.gr_mem)]
    except KeyError:
        return False

    members += [user for user in pwd.getpwall() if user.pw_gid == group_id]
    return all(_is_trusted(user.pw_uid) for user in members)
