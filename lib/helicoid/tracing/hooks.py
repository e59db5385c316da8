"""The places at which a process is watched.

Python's audit hook sees files opened, folders listed and programs started. The rest has no event,
and is wrapped: questions about a path, the environment, imports, and readers written in C.
"""

from __future__ import annotations

import functools
import os
import sys
from importlib.machinery import PathFinder, SourceFileLoader

from helicoid.tracing.tracer import LOG, PACKAGE, RELAYS, TRACER, WATCHED, is_users

TYPE_CHECKING = False  # importing typing would slow the start of every process
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

# Functions that open a file without Python, by their module. Each takes a path, and then a mode.
READERS = {
    "h5py": ["File.__init__"],
    "netCDF4": ["Dataset"],
    "segyio": ["open", "su.open"],
    "rasterio": ["open"],
    "tables": ["open_file"],
    "pyarrow.parquet": ["read_table"],
    "pyogrio": ["read_dataframe"],
}
GLOBS = ("_select_from", "_iterate_directories")  # in pathlib; without them, all names count
PATH_KEYWORDS = ("name", "filename", "fp", "source", "path_or_buffer")
# Packages read these as they are imported, which a fork has done already.
READ_AT_IMPORT = ("OMP_", "OPENBLAS_", "MKL_", "NUMBA_", "NPY_", "HDF5_", "MPL", "MATPLOTLIB")


def install() -> None:
    """Watch this process from now on."""
    sys.addaudithook(_audit)
    for name in ("stat", "lstat", "access", "readlink"):
        _watch_question(os, name, "link" if name == "readlink" else "size")
    if os.name == "nt":  # there, these are written in C and do not call `stat`
        for name in ("exists", "lexists", "isfile", "isdir"):
            _watch_question(os.path, name, "size")
    _watch_environment()
    _import_from_source()
    sys.meta_path.insert(0, _Finder())


def _import_from_source() -> None:
    """Compile the user's modules each time.

    Python trusts its bytecode if the source has the same size and the same second, which an edit
    can keep.
    """
    usual = SourceFileLoader.get_code

    def get_code(self: SourceFileLoader, name: str) -> Any:
        path = os.path.abspath(self.path)
        if path.startswith(PACKAGE) and TRACER.watching:
            TRACER.own_code(path)
        if TRACER.is_unwatched(path):
            return usual(self, name)
        return self.source_to_code(self.get_data(self.path), self.path)

    SourceFileLoader.get_code = get_code  # type: ignore[assignment,method-assign]


def start_again() -> None:
    """End a fork that cannot do as a new process would. The build then starts one."""
    TRACER.write([("cold", "", "", "")])
    os._exit(1)


def _audit(event: str, details: tuple[Any, ...]) -> None:
    if event in ("os.listdir", "os.scandir"):
        _listed(*details)
    elif event in _EVENTS and TRACER.watching:
        _EVENTS[event](*details)


def _opened(path: Any, mode: Any, flags: int) -> None:
    if flags & os.O_APPEND and flags & os.O_WRONLY:
        TRACER.path("appended", path)
        return
    if not flags & (os.O_TRUNC | os.O_EXCL):
        TRACER.path("file", path)
    if flags & (os.O_WRONLY | os.O_RDWR):
        TRACER.path("wrote", path)


def _listed(path: Any) -> None:
    """A search for modules or for a pattern rests on only some of a folder's names."""
    if isinstance(path, int):
        return
    folder, caller = os.fsdecode(path or os.curdir), sys._getframe(2)
    callers = [each for each in (caller, caller.f_back) if each]
    module = str(caller.f_globals.get("__name__"))
    searches = module == "glob" or any(each.f_code.co_name in GLOBS for each in callers)
    if TRACER.watching and searches and TRACER.patterns:
        for pattern in sorted(TRACER.patterns):
            TRACER.path("match", os.path.join(folder, pattern))
    elif TRACER.watching and ("importlib" not in module or "resources" in module):
        TRACER.path("list", folder)
        return
    whole = os.path.join(os.path.abspath(folder), "")
    if _KERNEL and not TRACER.shared and not TRACER.is_unwatched(whole):
        TRACER.write([("listed", whole, "", "")])  # so that the kernel's word on it is passed over


def _globbed(pattern: Any) -> None:
    TRACER.patterns.add(os.path.basename(os.fsdecode(pattern)) or "*")


def _made_folder(path: Any, *_: Any) -> None:
    with TRACER.unseen():
        new = not os.path.exists(path)
    if new:
        TRACER.path("wrote", path)


def _started(command: Any, folder: Any = None) -> None:
    """Unless the kernel watches another program, each file that its command names counts."""
    if _KERNEL:
        return
    import shlex

    TRACER.write([("started", "", "", "")])
    for part in [command] if isinstance(command, (str, bytes)) else command:
        text = os.fsdecode(part)
        try:
            words = [text, *shlex.split(text.replace(os.sep, "/"))]
        except ValueError:
            words = [text]
        # On Windows, a shell's line is one quoted word of the command.
        words += [inner for each in words[1:] for inner in each.split()]
        for word in {piece for each in words for piece in (each, each.partition("=")[2]) if piece}:
            path = os.path.join(os.fsdecode(folder or ""), word)
            with TRACER.unseen():
                named = os.path.isfile(path)
            if named:
                TRACER.path("file", path)


def _set(name: bytes, *value: bytes) -> None:
    text = os.fsdecode(name)
    read = text in _asked_before_fork or text.startswith(READ_AT_IMPORT)
    if TRACER.forked and read and is_users(RELAYS):
        start_again()
    TRACER.seen.add(("env", text))  # from now on it is the step's own


_KERNEL = bool(os.environ.get(WATCHED))
_asked_before_fork: set[str] = set()
_EVENTS: dict[str, Callable[..., None]] = {
    "open": _opened,
    "glob.glob": lambda pattern, _: _globbed(pattern),
    "pathlib.Path.glob": lambda _, pattern: _globbed(pattern),
    "pathlib.Path.rglob": lambda _, pattern: _globbed(pattern),
    "os.rename": lambda old, new, *_: TRACER.path("wrote", new),
    "os.chmod": lambda path, *_: _opened(path, "r+", os.O_RDWR),  # these two move its stamp
    "os.link": lambda path, *_: _opened(path, "r+", os.O_RDWR),
    "os.mkdir": _made_folder,
    "os.putenv": _set,
    "os.unsetenv": _set,
    "os.system": _started,
    "subprocess.Popen": lambda program, words, folder, _: _started(words, folder),
    "sqlite3.connect": lambda path: TRACER.path("file", path),
    "ctypes.dlopen": lambda path: TRACER.path("file", path if os.sep in str(path) else None),
    "import": lambda name, file, *_: TRACER.path("file", file),  # names a compiled module's file
}


def enter_fork() -> None:
    """Go on as one step's own process, which owes its result to all that the parent imported."""
    os.environ[LOG] = TRACER.log  # for any Python that it starts
    TRACER.shared, TRACER.forked = False, True
    _asked_before_fork.update(TRACER.asked)
    code = [("code", name, digest, "") for name, digest in TRACER.code.items()]
    TRACER.write([*TRACER.imported.values(), *code])


def _watch_question(module: Any, name: str, kind: str) -> None:
    usual = getattr(module, name)

    @functools.wraps(usual)
    def asking(path: Any, *arguments: Any, **options: Any) -> Any:
        if options.get("dir_fd") is None:
            TRACER.path(kind, path)
        return usual(path, *arguments, **options)

    setattr(module, name, asking)
    for feature in ("fd", "dir_fd", "follow_symlinks", "effective_ids"):
        if usual in getattr(os, f"supports_{feature}"):
            getattr(os, f"supports_{feature}").add(asking)


def _watch_environment() -> None:
    usual: Any = type(os.environ)

    class Watched(usual):
        def __getitem__(self, key: Any) -> Any:
            try:
                value = super().__getitem__(key)
            except KeyError:
                TRACER.variable(os.fsdecode(key), None)
                raise
            TRACER.variable(os.fsdecode(key), os.fsdecode(value))
            return value

        def __iter__(self) -> Iterator[Any]:
            TRACER.variable("*", "")  # the build puts in which variables there are
            return iter(super().__iter__())

    os.environ.__class__ = Watched
    if os.supports_bytes_environ:
        os.environb.__class__ = Watched


class _Finder:
    """Sees each search for a module, and leaves the finding to Python."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        if not TRACER.watching:
            return None
        if path is None:
            TRACER.package(name)
        folders = [each for each in (sys.path if path is None else path) if isinstance(each, str)]
        TRACER.search([name.rpartition(".")[2]], folders)
        spec = PathFinder.find_spec(name, path) if name in READERS else None
        if spec is not None and isinstance(spec.loader, SourceFileLoader):
            run = spec.loader.exec_module

            def exec_module(module: Any) -> None:
                run(module)
                for reader in READERS[name]:
                    _watch_reader(module, *reader.split("."))

            spec.loader.exec_module = exec_module  # type: ignore[method-assign]
            return spec
        return None


def _watch_reader(owner: Any, name: str, *deeper: str) -> None:
    usual = getattr(owner, name, None)
    if usual is None:
        return
    if deeper:
        _watch_reader(usual, *deeper)
    elif isinstance(usual, type):  # a class written in C cannot be changed, so extend it
        members = {"__init__": _noting(usual.__init__, 1), "__slots__": ()}  # type: ignore[misc]
        setattr(owner, name, _Alike(name, (usual,), {**members, "__module__": usual.__module__}))
    else:
        setattr(owner, name, _noting(usual, 1 if name == "__init__" else 0))


class _Alike(type):
    """Makes a class that owns the instances of the class that it stands in for."""

    def __instancecheck__(cls, instance: object) -> bool:
        stands_in = not isinstance(cls.__mro__[1], _Alike)
        return type.__instancecheck__(cls.__mro__[1] if stands_in else cls, instance)


def _noting(opener: Callable[..., Any], first: int) -> Callable[..., Any]:
    @functools.wraps(opener)
    def noting(*arguments: Any, **options: Any) -> Any:
        given = [*arguments[first : first + 2], None, None]
        path = next((options[key] for key in PATH_KEYWORDS if key in options), given[0])
        mode = options.get("mode", given[1])
        mode = mode if isinstance(mode, str) else "r"
        if mode[:1] in ("r", "a"):
            TRACER.path("file", path)
        if mode[:1] != "r" or "+" in mode:
            TRACER.path("wrote", path)
        return opener(*arguments, **options)

    return noting
