"""Confine this process, and all that it starts, for good. Linux only, and with no need of root.

Landlock limits the files that it can open. A seccomp filter refuses what Landlock leaves open:
sockets of most kinds, and changes to a file's permissions. docs/confinement.md has the whole list.
"""

import contextlib
import ctypes
import errno
import os
import stat
import struct
from typing import Any

# From linux/landlock.h.
CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
EXECUTE, WRITE_FILE, READ_FILE, READ_DIR, TRUNCATE = 1 << 0, 1 << 1, 1 << 2, 1 << 3, 1 << 14
MAKE_DEVICES = 1 << 6 | 1 << 11
RIGHTS_IN_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}  # how many it knows; later versions have 16
# From linux/prctl.h and linux/capability.h.
NO_NEW_PRIVILEGES, CAPABILITY_VERSION, OVERRIDE_FILE_PERMISSIONS = 38, 0x20080522, 1 << 1
# From seccomp.h.
ALLOW, RETURN_ERROR, NOT_EQUAL, MASKED_EQUAL = 0x7FFF0000, 0x00050000, 1, 7

REFUSED = (
    "socket io_uring_setup truncate inotify_add_watch keyctl add_key request_key "
    "shmget shmat msgget semget mq_open"
)
# These do nothing and report success, since harmless code such as shutil.copy relies on them.
IGNORED = (
    "chmod fchmod fchmodat chown fchown lchown fchownat utime utimes futimesat utimensat "
    "setxattr lsetxattr fsetxattr removexattr lremovexattr fremovexattr "
    "setsid setpgid setpriority sched_setaffinity sched_setscheduler"
)
IGNORED_BY_NUMBER = (452, 463, 466, 469)  # fchmodat2 and the like: too new for some libseccomps


def confine(home: str, readable: list[str]) -> list[str]:
    """What has been stopped: "files" and "network", only "files", or nothing.

    It binds only the thread that calls it, so call it before any other is started.
    """
    try:
        _limit_files(home, readable)
    except OSError:
        return []
    _give_up_root()
    try:
        _limit_system_calls()
    except OSError:
        return ["files"]
    return ["files", "network"]


def _limit_files(home: str, readable: list[str]) -> None:
    version = _call("syscall", CREATE_RULESET, None, 0, 1)
    everything = (1 << RIGHTS_IN_VERSION.get(version, 16)) - 1
    tcp = 0b11 if version >= 4 else 0
    signals_and_abstract_sockets = 0b11 if version >= 6 else 0
    forbidden = struct.pack("QQQ", everything, tcp, signals_and_abstract_sockets)
    rules = _call("syscall", CREATE_RULESET, forbidden, len(forbidden), 0)
    try:
        for path in (*readable, "/proc/self"):
            with contextlib.suppress(FileNotFoundError, NotADirectoryError, PermissionError):
                _allow(rules, path, EXECUTE | READ_FILE | READ_DIR)
        _allow(rules, os.devnull, READ_FILE | WRITE_FILE)
        _allow(rules, home, everything & ~MAKE_DEVICES)
        _call("prctl", NO_NEW_PRIVILEGES, 1, 0, 0, 0)
        _call("syscall", RESTRICT_SELF, rules, 0)
    finally:
        os.close(rules)


def _allow(rules: int, path: str, rights: int) -> None:
    place = os.open(path, getattr(os, "O_PATH", 0))
    try:
        if not stat.S_ISDIR(os.fstat(place).st_mode):
            rights &= EXECUTE | WRITE_FILE | READ_FILE | TRUNCATE
        _call("syscall", ADD_RULE, rules, 1, struct.pack("=Qi", rights, place), 0)
    finally:
        os.close(place)


def _give_up_root() -> None:
    """Root keeps one power, to read a Python that another user installed. Landlock bounds it."""
    header = ctypes.create_string_buffer(struct.pack("Ii", CAPABILITY_VERSION, 0))
    powers = (ctypes.c_uint32 * 6)()
    _call("capget", header, powers)
    kept = powers[0] & OVERRIDE_FILE_PERMISSIONS
    _call("capset", header, struct.pack("6I", kept, kept, 0, 0, 0, 0))


def _limit_system_calls() -> None:
    seccomp = ctypes.CDLL("libseccomp.so.2")
    seccomp.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(seccomp.seccomp_init(ALLOW))

    def answer(call: str | int, error: int, when: bytes = b"") -> None:
        if isinstance(call, str):
            call = seccomp.seccomp_syscall_resolve_name(call.encode())
        if seccomp.seccomp_rule_add_array(rules, RETURN_ERROR | error, call, int(bool(when)), when):
            raise OSError(f"libseccomp refused a rule for system call {call}")

    for name in REFUSED.split():
        answer(name, errno.EACCES)
    for name in IGNORED.split():
        answer(name, 0)
    for number in IGNORED_BY_NUMBER:
        answer(number, 0)
    # asyncio needs a pair of stream sockets. A datagram or raw pair could write to other sockets.
    for kind in (2, 3):
        answer("socketpair", errno.EACCES, struct.pack("IIQQ", 1, MASKED_EQUAL, 0xF, kind))
    answer("prlimit64", errno.EACCES, struct.pack("IIQQ", 0, NOT_EQUAL, 0, 0))  # of other processes
    if seccomp.seccomp_load(rules):
        raise OSError("the kernel refused the seccomp filter")


def _call(function: str, *arguments: Any) -> int:
    wide = [ctypes.c_long(a) if isinstance(a, int) else a for a in arguments]
    result = getattr(ctypes.CDLL(None, use_errno=True), function)(*wide)
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def main(marker: int, *readable: str) -> None:
    """A trial, in a process of its own, of what can be stopped on this computer."""
    print(*confine(os.environ["HOME"], list(readable)))
