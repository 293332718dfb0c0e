"""What Linux, macOS and Windows tell in different ways."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

_WINDOWS_CRASHES = 0xC0000000  # exit statuses from here on are the system's codes for errors
_WINDOWS_OUT_OF_MEMORY = (0xC0000017, 0xC000012D)  # STATUS_NO_MEMORY, STATUS_COMMITMENT_LIMIT


def memory_bytes() -> int | None:
    """The memory that this process can have at most, where the system tells."""
    sizes = []
    with suppress(ValueError, OSError):
        sizes.append(_physical_memory())
    for container_limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            sizes.append(int(Path(container_limit).read_text()))
    return min((size for size in sizes if size > 0), default=None)


def exceeded_memory(needed: int) -> int | None:
    """The machine's bytes, if they are known to be fewer. For a need that any machine meets, it does not ask."""
    present = memory_bytes() if needed > 1 << 24 else None
    return present if present and needed > present else None


def _physical_memory() -> int:
    if sys.platform == "win32":
        import ctypes

        # MEMORYSTATUSEX is eight 64-bit words. The first starts with its size, and the second is the memory.
        status = (ctypes.c_uint64 * 8)(64)
        return status[1] if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else 0
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def is_crash(status: int) -> bool:
    """Whether a child with this `returncode` was ended by the system, and did not exit."""
    return status < 0 or status >= _WINDOWS_CRASHES


def describe_end(status: int) -> str:
    """A child's `returncode` in words."""
    if not is_crash(status):
        return f"exit status {status}"
    starved = status in _WINDOWS_OUT_OF_MEMORY or -status == getattr(signal, "SIGKILL", None)
    cause = f"signal {-status}" if status < 0 else f"Windows error 0x{status:08X}"
    return f"{cause}, perhaps for lack of memory" if starved else cause
