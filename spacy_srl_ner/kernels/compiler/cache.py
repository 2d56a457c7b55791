"""Compiled kernels on disk.

Numba's own cache will not do. It misses a change to a kernel in another file, cannot be read from
a read-only folder, and loads the whole compiler first. And its index can point at the wrong code
after two processes have written at once. Here each kernel and signature has one file, in a folder
named after everything that the machine code depends on.
"""

import hashlib
import logging
import os
import pickle
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

from .helper import start_helper

_NAME = "spacy-srl-ner"
_SOURCES = Path(__file__).parents[1]

_logger = logging.getLogger("spacy_srl_ner")


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., Any], is_quiet: bool):
        self.is_quiet = is_quiet
        self.name = f"{function.__module__.rpartition('kernels.')[2]}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> CompileResult | None:
        for place in _folders():
            if content := _read(place / self._file_name(signature)):
                return _restore(content, context)
        if not self.is_quiet:
            _announce_compiling()
            if folder := _writable_folder():
                start_helper(folder.parent)
        return None

    def save_overload(self, signature: Any, compiled: CompileResult) -> None:
        if (folder := _writable_folder()) and not compiled.library.has_dynamic_globals:
            with suppress(OSError):  # a full disk only costs the next process some time
                _write(folder / self._file_name(signature), _serialise(compiled))

    def _file_name(self, signature: Any) -> str:
        return f"{self.name}-{_digest(repr(signature).encode())}.bin"


def _serialise(compiled: CompileResult) -> bytes:
    """Numba keeps a kernel's LLVM code beside its machine code, and parses it on loading, which
    takes most of the time. It only needs the entry's name from it, so it gets a stub with that."""
    (name, kind, (machine_code, bitcode)), *rest = compiled._reduce()
    entry = compiled.fndesc.llvm_cpython_wrapper_name
    stub = llvm.parse_assembly(f'define void @"{entry}"() {{ ret void }}').as_bitcode()
    return dumps((bitcode, (name, kind, (machine_code, stub)), *rest))


def _restore(content: bytes, context: Any) -> CompileResult:
    bitcode, *parts = pickle.loads(content)
    rtsys.initialize(context)
    compiled = CompileResult._rebuild(context, *parts)
    # The real code serves where a kernel that has yet to be compiled calls this one.
    compiled.library._get_module_for_linking = partial(llvm.parse_bitcode, bitcode)
    return compiled


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _read(file: Path) -> bytes | None:
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    return stored[4:] if stored[:4] == zlib.crc32(stored[4:]).to_bytes(4) else None


def _write(file: Path, content: bytes) -> None:
    unfinished = file.with_suffix(f".{os.urandom(8).hex()}")
    try:
        unfinished.write_bytes(zlib.crc32(content).to_bytes(4) + content)
        unfinished.replace(file)
    finally:
        unfinished.unlink(missing_ok=True)


@cache
def _version() -> str | None:
    """None in a frozen application, where nothing would tell that the kernels have changed."""
    files = sorted(_SOURCES.rglob("*.py"))
    sources = [f.relative_to(_SOURCES).as_posix().encode() + f.read_bytes() for f in files]
    processor = cpu_target.target_context.codegen().magic_tuple()
    settings = numba.config.OPT, numba.config.BOUNDSCHECK
    tools = sys.implementation.cache_tag, numba.__version__, processor, settings
    return f"{_NAME}-{_digest(b''.join(sources) + repr(tools).encode())}" if sources else None


def _folders(*, create: bool = False) -> Iterator[Path]:
    """Where kernels may be, the best place first."""
    if not (version := _version()):
        return
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, version)
        return
    yield _SOURCES / "__pycache__" / version
    # Without a home folder, "~" stays in the path.
    if (own := Path(user_cache_dir(_NAME, appauthor=False))).is_absolute():
        yield own / version
    if private := _private_temporary_folder(create):
        yield private / version


def _private_temporary_folder(create: bool) -> Path | None:
    """Whoever can write to the cache can run code, so another user's folder is refused."""
    if not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir(), f"{_NAME}-{os.getuid()}")
        if create:
            folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else None


@cache
def _writable_folder() -> Path | None:
    for folder in _folders(create=True):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            # Not tempfile: where Windows denies writing, it tries new names without end.
            probe = folder / os.urandom(8).hex()
            probe.touch()
            probe.unlink()
            return folder
    return None


@cache
def _announce_compiling() -> None:
    if folder := _writable_folder():
        outlook = f"Later runs will load the result from {folder.parent}."
    else:
        outlook = "To keep the result for later runs, set NUMBA_CACHE_DIR to a writable folder."
    _logger.warning("%s is compiling, which takes up to half a minute. %s", _NAME, outlook)
