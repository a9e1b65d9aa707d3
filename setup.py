"""Lets pip build the Python package through CMake. The variable CMAKE_ARGS passes options on to it."""

import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def cmake_options() -> list[str]:
    options = [f"-DPython3_EXECUTABLE={sys.executable}", "-DCOPPICE_WERROR=OFF"]
    # A Python that is newer than the system's may need a newer pybind11 too, which pip can provide.
    if importlib.util.find_spec("pybind11"):
        options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
    # Conda has newer copies of libraries such as libstdc++ and Expat, which its own packages need. A process keeps the
    # first copy that it loads, so the solver must not bring in the system's.
    if Path(sys.base_prefix, "conda-meta").is_dir():
        options.append(f"-DCMAKE_BUILD_RPATH={sys.base_prefix}/lib")
    return options + shlex.split(os.environ.get("CMAKE_ARGS", ""))


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        # --fresh, so that no option of an earlier installation stays in the cache.
        subprocess.run(["cmake", "--fresh", "-S", ROOT, "-B", build, *cmake_options()], check=True)
        subprocess.run(["cmake", "--build", build, "--target", "coppice_python", "--parallel", jobs], check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python" / "coppice" / module.name, module)


setup(
    version=re.findall(r"project\(Coppice VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("coppice._native", [])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": "build-pip"}},  # "build" is the folder of scripts/run
)
