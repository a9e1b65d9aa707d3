"""What a new machine gets: the source distribution, and the packages of Debian."""

import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import coppice
import pytest


def test_the_source_distribution_has_what_cmake_builds(root):
    shutil.copytree(root, "checkout", ignore=shutil.ignore_patterns(".git", "build*", "output", "docs"))
    subprocess.run([sys.executable, "-c", "import setuptools.build_meta as backend; backend.build_sdist('..')"],
                   cwd="checkout", check=True, capture_output=True)
    unpacked = Path(f"coppice-{coppice.__version__}")
    with tarfile.open(f"{unpacked}.tar.gz") as archive:
        names = {Path(name).relative_to(unpacked) for name in archive.getnames()}
    assert {path.relative_to(root) for folder in ("src", "include", "python/native")
            for path in (root / folder).rglob("*.?pp")} <= names
    subprocess.run(["tar", "xf", f"{unpacked}.tar.gz"], check=True)
    subprocess.run(["cmake", "-S", unpacked, "-B", "configured"], check=True)


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="needs Debian")
@pytest.mark.parametrize("dropped", [["libptscotch-dev", "libscotch-dev"], ["libxsimd-dev"]])
def test_a_library_or_a_header_without_its_package_is_found(root, dropped):
    listed = subprocess.check_output([root / "scripts/install-packages", "--list", "build"], text=True).split()
    build = Path(coppice.__file__).parents[2]
    check = subprocess.run([sys.executable, root / "scripts/check_packages.py", build, "coppice"], text=True,
                           input=" ".join(set(listed) - set(dropped)), capture_output=True)
    assert check.returncode == 1
    assert f"from {dropped[0]}." in check.stderr
