"""Checks that a list of Debian packages brings every header and library that a finished build has read.

    scripts/install-packages --list build | python3 scripts/check_packages.py BUILD_FOLDER TARGET...

A package that was once installed by hand makes a build work on that machine alone. This finds such a package without
a second machine. Only hard dependencies count, since scripts/install-packages leaves out the recommended ones.
"""

import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LIBRARY = re.compile(r"/.*\.(a|so[.\d]*)")


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def files_read(build: Path, targets: list[str]) -> set[Path]:
    """The headers and libraries of the system that Ninja's records name for these targets."""
    ninja = ("ninja", "-C", str(build), "-t")
    objects = [name for name in output_of(*ninja, "inputs", *targets).splitlines() if name.endswith((".o", ".gch"))]
    names = {line.strip() for line in output_of(*ninja, "deps", *objects).splitlines() if line.startswith("    /")}
    if not names:
        sys.exit(f"{build} has no record of a header. Build {' '.join(targets)} first.")
    for word in set(shlex.split(output_of(*ninja, "commands", *targets))):
        if word.startswith("-l"):
            word = output_of("c++", f"-print-file-name=lib{word[2:]}.so").strip()
        if LIBRARY.fullmatch(word):
            names.add(word)
    files = {Path(os.path.realpath(os.path.dirname(name)), os.path.basename(name)) for name in names}
    return {file for file in files if not file.is_relative_to(ROOT) and not file.is_relative_to(build.resolve())}


def links_from(file: Path) -> Iterator[Path]:
    """The file, and each file that its symbolic links lead through."""
    yield file
    if file.is_symlink():
        target = file.parent / file.readlink()
        yield from links_from(target.parent.resolve() / target.name)


def owners_of(files: set[Path]) -> dict[Path, set[str]]:
    """The packages that list each file. They may list /lib, which is a link to /usr/lib."""
    owners = defaultdict(set)
    wanted = {str(file): file for file in files} | {str(file).removeprefix("/usr"): file for file in files}
    for listing in Path("/var/lib/dpkg/info").glob("*.list"):
        for name in wanted.keys() & listing.read_text(errors="replace").splitlines():
            owners[wanted[name]].add(listing.stem.split(":")[0])
    return owners


def names_in(relations: str) -> list[str]:
    """The names in a text such as 'libblas-dev (>= 3) | libblas.so, python3:any'."""
    return re.findall(r"(?:^|[,|])\s*([^\s:(,|]+)", relations)


def with_dependencies(named: Iterable[str]) -> set[str]:
    """These packages, and all that apt must install with them."""
    needs: dict[str, list[list[str]]] = {}
    providers = defaultdict(list)
    fields = "${db:Status-Status}\t${Package}\t${Provides}\t${Depends}, ${Pre-Depends}\n"
    for line in output_of("dpkg-query", "--show", "--showformat", fields).splitlines():
        status, package, provides, depends = line.split("\t")
        if status == "installed":
            needs[package] = [names_in(choice) for choice in depends.split(",")]
            for name in names_in(provides):
                providers[name].append(package)

    found: set[str] = set()
    choices = [[name] for name in named]
    while choices:
        # A choice between packages comes last, since another dependency may settle it. Otherwise apt takes the first.
        choices.sort(key=lambda names: len(names) == 1 and names[0] in needs)
        candidates = [package for name in choices.pop() for package in [name, *providers[name]] if package in needs]
        if candidates and found.isdisjoint(candidates):
            found.add(candidates[0])
            choices += needs[candidates[0]]
    return found


def main(build: Path, targets: list[str]) -> None:
    allowed = with_dependencies(sys.stdin.read().split())
    chains = [list(links_from(file)) for file in sorted(files_read(build, targets))]
    owners = owners_of({file for chain in chains for file in chain})
    lacking: dict[str, Path] = {}
    for chain in chains:
        # No package lists the links that update-alternatives makes, but one must list the file at their end.
        for file in chain:
            if owners[file].isdisjoint(allowed) and (owners[file] or file == chain[-1]):
                lacking.setdefault(" or ".join(sorted(owners[file])) or "no package", file)
    for package, file in lacking.items():
        print(f"{' '.join(targets)}: the build reads {file}, from {package}.", file=sys.stderr)
    if lacking:
        sys.exit("scripts/install-packages does not bring those files. Add their packages to it.")
    print(f"{' '.join(targets)}: the listed packages bring all {len(chains)} headers and libraries.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
