"""Check that the dependencies install from wheels alone, on every system and Python that we name.

    python -m tools.wheels [--all]

Without --all, each binding of RtMidi is tried on Windows and on an Apple silicon Mac.
"""

import argparse
import subprocess
import sys
import tempfile
import tomllib
from itertools import product
from pathlib import Path

from packaging.requirements import Requirement

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# pip takes older macOS tags as read, but not older manylinux ones.
_LINUX = ("manylinux_2_28", "manylinux_2_27", "manylinux_2_26", "manylinux_2_24", "manylinux2014")
SYSTEMS = {  # sys.platform, and the wheels' tags
    "Windows x64": ("win32", ["win_amd64"]),
    "macOS 14 arm64": ("darwin", ["macosx_14_0_arm64"]),
    "macOS 14 x64": ("darwin", ["macosx_14_0_x86_64"]),
    "Linux x64": ("linux", [f"{tag}_x86_64" for tag in _LINUX]),
    "Linux arm64": ("linux", [f"{tag}_aarch64" for tag in _LINUX]),
}
_USUAL = list(product(("Windows x64", "macOS 14 arm64"), (PYTHONS[0], PYTHONS[-1])))


def requirements(platform: str, python: str) -> list[str]:
    """pip would judge the markers by the Python that runs it."""
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    target = {"python_version": python, "python_full_version": f"{python}.0", "sys_platform": platform}
    wanted = map(Requirement, project["dependencies"])
    return [
        f"{each.name}{each.specifier}" for each in wanted if not each.marker or each.marker.evaluate(target)
    ]


def complaint(system: str, python: str, folder: str) -> str:
    platform, tags = SYSTEMS[system]
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary", ":all:", "--dest", folder]
    command += ["--python-version", python, *(f"--platform={tag}" for tag in tags)]
    result = subprocess.run([*command, *requirements(platform, python)], capture_output=True, text=True)
    errors = [line for line in result.stderr.splitlines() if line.startswith("ERROR")]
    return (errors[0] if errors else result.stderr or "pip failed") if result.returncode else ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--all", action="store_true", help="every Python on every system")
    has_failed = False
    with tempfile.TemporaryDirectory() as folder:
        for system, python in product(SYSTEMS, PYTHONS) if parser.parse_args().all else _USUAL:
            found = complaint(system, python, folder)
            print(f"{system}, Python {python}: {found or 'wheels alone'}", flush=True)
            has_failed |= bool(found)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
