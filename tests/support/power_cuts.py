"""What a disk could hold after a power cut, worked out from the system calls that strace saw.

The disk keeps what was synced. Of the rest it keeps a random part: any sectors of a file, in any
order, and for each name in the folder any number of its creations, renamings and deletions.
"""

import os
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

SECTOR = 512
_TRACED = "openat,pwrite64,write,ftruncate,fsync,fdatasync,unlink,unlinkat,rename,renameat"
_CALL = re.compile(r"\d+ +(\w+)\((.*)\) += \d+")


def strace(log):
    """The start of a command line, which logs each successful call of all threads and children."""
    options = ["-f", "--seccomp-bpf", "-z", "-qq", "-y", "-xx", "-s", "70000", "-e", "signal=none"]
    return ["strace", *options, "-e", f"trace={_TRACED}", "-o", str(log), "-A"]


@dataclass(frozen=True)
class Call:
    kind: str
    """create, write, truncate, sync, rename or unlink; or print, to standard output."""
    name: str = ""
    """The file in the folder. It is empty for the folder itself."""
    data: bytes = b""
    offset: int = 0


def read_calls(log, database):
    """The calls that touched a database, its side files or its folder, or that printed."""
    with log.open(encoding="ascii") as lines:
        for line in lines:
            if (found := _CALL.match(line)) and (call := _parse(*found.groups(), database)):
                yield call


def _parse(function, arguments, database):
    arguments = [each for each in arguments.split(", ") if not each.startswith("AT_FDCWD")]
    if function == "write" and arguments[0].startswith("1<"):
        return Call("print", data=_bytes_of(arguments[1]))
    path = Path(os.fsdecode(_bytes_of(arguments[0])))
    if path == database.parent and "sync" in function:
        return Call("sync")
    # The -shm file is written through a memory map, and is never synced.
    if not str(path).startswith(str(database)) or path.name.endswith(("-shm", "lock")):
        return None
    match function:
        case "openat":
            return Call("create", path.name) if "O_CREAT" in arguments[1] else None
        case "pwrite64":
            return Call("write", path.name, _bytes_of(arguments[1]), int(arguments[3]))
        case "ftruncate":
            return Call("truncate", path.name, offset=int(arguments[1]))
        case "fsync" | "fdatasync":
            return Call("sync", path.name)
        case "unlink" | "unlinkat":
            return Call("unlink", path.name)
        case "rename" | "renameat":
            return Call("rename", path.name, os.path.basename(_bytes_of(arguments[1])))  # noqa: PTH119
    raise AssertionError(f"{function} on {path} is not simulated")


def _bytes_of(argument):
    """The text of a string, or the path of a file descriptor."""
    start = argument.find("\\x")
    end = argument.rfind("\\x") + 4
    return bytes.fromhex(argument[start:end].replace("\\x", "")) if start >= 0 else b""


@dataclass
class _File:
    synced: bytearray = field(default_factory=bytearray)
    unsynced: list[Call] = field(default_factory=list)


class Disk:
    """A folder that takes calls, and can show at any moment what a power cut would leave."""

    def __init__(self):
        self.printed = b""
        self._names = defaultdict(lambda: [None])
        """The files that each name has stood for since the folder was synced."""

    def take(self, call):
        history = self._names[call.name]
        match call.kind, history[-1]:
            case "print", _:
                self.printed += call.data
            case "create", None:
                history.append(_File())
            case "unlink", _:
                history.append(None)
            case "rename", file:
                history.append(None)
                self._names[call.data.decode()].append(file)
            case "sync", None:
                for each in self._names.values():
                    del each[:-1]
            case "sync", file:
                for change in file.unsynced:
                    _apply(file.synced, change)
                file.unsynced.clear()
            case "write" | "truncate", file:
                file.unsynced.append(call)

    def cut(self, folder, chance):
        """Writes what survives into a folder."""
        share, tears = chance.choice([0, 0.1, 0.5, 0.9, 0.99, 1]), chance.random() < 0.5
        for name, history in self._names.items():
            if file := chance.choice(history):
                content = bytearray(file.synced)
                for call in file.unsynced:
                    for part in _sectors(call) if tears and call.data else [call]:
                        if chance.random() < share:
                            _apply(content, part)
                (folder / name).write_bytes(content)
                if name.endswith("-wal"):
                    (folder / name.replace("-wal", "-shm")).write_bytes(chance.randbytes(32_768))


def _sectors(write):
    start, end = write.offset, write.offset + len(write.data)
    while start < end:
        stop = min(end, (start // SECTOR + 1) * SECTOR)
        yield Call(
            "write", data=write.data[start - write.offset : stop - write.offset], offset=start
        )
        start = stop


def _apply(content, call):
    content.extend(bytes(max(0, call.offset - len(content))))
    end = call.offset + len(call.data) if call.kind == "write" else len(content)
    content[call.offset : end] = call.data
