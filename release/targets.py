"""The platforms that a release serves."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    """One platform, under the names that the tools have for it. `system` and `cpu` are Eclipse's."""

    system: str
    cpu: str
    zig: str
    cpython: str  # the classifier of its CPython on Maven Central
    wheel: str  # the oldest system that our wheel runs on
    accepted: tuple[str, ...]  # the wheels that its runtime can hold: those for a system no newer than CPython needs

    @property
    def name(self) -> str:
        """As in the names of the fragments, and in BundledRuntime.java."""
        return f"{self.system}.{self.cpu}"

    @property
    def windows(self) -> bool:
        return self.system == "win32"


def _linux(cpu: str, cpython: str) -> Target:
    accepted = (*(f"manylinux_2_{glibc}_{cpu}" for glibc in range(35, 16, -1)), f"manylinux2014_{cpu}")
    return Target("linux", cpu, f"{cpu}-linux-gnu.2.28", f"linux-{cpython}", f"manylinux_2_28_{cpu}", accepted)


def _mac(cpu: str, apple: str) -> Target:
    accepted = (f"macosx_15_0_{apple}",)  # pip adds the older ones
    return Target("macosx", cpu, f"{cpu}-macos.11.0", f"macosx-{apple}", f"macosx_11_0_{apple}", accepted)


LINUX = _linux("x86_64", "x86_64")
LINUX_ARM = _linux("aarch64", "arm64")
WINDOWS = Target("win32", "x86_64", "x86_64-windows-gnu", "windows-x86_64", "win_amd64", ("win_amd64",))
TARGETS = {
    target.name: target for target in (LINUX, LINUX_ARM, WINDOWS, _mac("aarch64", "arm64"), _mac("x86_64", "x86_64"))
}


def chosen(names: list[str]) -> list[Target]:
    """The targets that a command line names, or all."""
    if unknown := [name for name in names if name not in TARGETS]:
        raise SystemExit(f"error: no target is called {unknown[0]}. There are: {' '.join(TARGETS)}")
    return [TARGETS[name] for name in names or TARGETS]
