"""Opens gzip, bzip2, xz and zip files, and refuses those that unpack to far more than text does."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import IO, Any

from ..limits import PACKING_RATIO, UNPACKED_AT_ONCE
from ..text.decoding import BLOCK_BYTES, InputError

Read = Callable[[int], bytes]

# By suffix: the name, the module of the standard library, and how a file starts.
PACKINGS = {
    ".gz": ("gzip", "gzip", re.compile(rb"\x1f\x8b")),
    ".bz2": ("bzip2", "bz2", re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")),
    ".xz": ("xz", "lzma", re.compile(rb"\xfd7zXZ")),
}
_STORED_AT_ONCE = 8192


def suffix_of(name: str) -> str:
    """In lower case, and without that of the packing: `.csv` for `A.CSV.gz`."""
    found = re.search(r"(\.[^./\\]*?)?(?:\.gz|\.bz2|\.xz)?\Z", "/" + name.lower())
    return found[1] if found and found[1] and found[1] not in PACKINGS else ""


def put_back(start: bytes, read: Read) -> Read:
    """A function that reads `start` and then goes on."""

    def read_on(size: int) -> bytes:
        nonlocal start
        block, start = start[:size], start[size:]
        return block + read(size - len(block)) if len(block) < size else block

    return read_on


def unpacked(read: Read, name: str) -> Read:
    """Reads what is inside if the content is packed, whatever its name."""
    start = read(10)
    for kind, module, signature in PACKINGS.values():
        if signature.match(start):
            return _Unpacker(put_back(start, read), name, kind, module).read
    return put_back(start, read)


class _Stored:
    def __init__(self, read: Read) -> None:
        self._read = read
        self.count = 0

    def read(self, size: int) -> bytes:
        block = self._read(min(size, _STORED_AT_ONCE))
        self.count += len(block)
        return block


class _Unpacker:
    """It unpacks ahead, so that a bomb is refused before any time is spent on its text."""

    def __init__(self, read: Read, name: str, kind: str, module: str) -> None:
        self._name, self._kind = name, kind
        self._stored = _Stored(read)
        library = import_module(module)
        self._faults: Any = OSError, zlib.error, getattr(library, "LZMAError", OSError)
        self._file = library.open(self._stored, "rb")
        self._ahead = bytearray()

    def read(self, size: int) -> bytes:
        try:
            while len(self._ahead) < size and self._unpack_more():
                pass
        except EOFError:
            raise InputError(f"{self._name} is a {self._kind} file that is cut short.") from None
        except self._faults as error:
            raise InputError(f"{self._name} is a damaged {self._kind} file: {error}.") from None
        block = bytes(self._ahead[:size])
        del self._ahead[:size]
        return block

    def _unpack_more(self) -> bool:
        goal = self._stored.count + UNPACKED_AT_ONCE // PACKING_RATIO
        while self._stored.count < goal:
            if not (block := self._file.read(BLOCK_BYTES)):
                return False
            self._ahead += block
            if len(self._ahead) > UNPACKED_AT_ONCE:
                raise _bomb(self._name)
        return True


def _bomb(name: str) -> InputError:
    return InputError(
        f"{name} unpacks to more than {PACKING_RATIO} times its size, as no real text does. "
        "If you trust it, unpack it first."
    )


def zip_members(file: IO[bytes]) -> list[str]:
    """Their names. A file that is no sound zip file has none."""
    try:
        with zipfile.ZipFile(file) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return []


@contextmanager
def open_zip(file: IO[bytes] | None, name: str, kind: str) -> Iterator[zipfile.ZipFile]:
    """The zip module stops at a member's stated size, so that size can be trusted."""
    assert file is not None
    try:
        with zipfile.ZipFile(file) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if size > max(UNPACKED_AT_ONCE, PACKING_RATIO * file.seek(0, 2)):
                raise _bomb(name)
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError) as error:
        raise InputError(f"{name} is no {kind} file, or a damaged one: {error}.") from None
