"""How much memory this process may still take."""

import ctypes
import math
import os
import sys
from contextlib import suppress
from pathlib import Path


def available_memory() -> float:
    """In bytes: the least of what the machine has free, and of what limits on the process allow."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which starts with its own length
        if ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            limits.append(status[2])  # ullAvailPhys
    with suppress(OSError, IndexError, ValueError):
        limits.append(_kilobytes("/proc/meminfo", "MemAvailable:"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):  # a container's, in either version
        with suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    with suppress(ImportError, OSError, IndexError, ValueError):
        import resource

        if (most := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            limits.append(max(most - _kilobytes("/proc/self/status", "VmSize:"), 0))
    return min(limits)


def _kilobytes(path: str, key: str) -> int:
    return 1024 * int(Path(path).read_text().split(key)[1].split()[0])
