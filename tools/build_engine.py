"""The build hook that compiles hilalmap.fusion's engine. Without a compiler the package is built without."""

import os
import shutil
import tempfile
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

import numpy as np
from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

FOLDER = Path("hilalmap/fusion")


class _Build(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            # A merged product and sum is rounded once, where NumPy rounds twice.
            ext.extra_compile_args = ["-O3", "-ffp-contract=off"]
        super().build_extension(ext)


def compile_engine(scratch: str) -> Path:
    extension = Extension("_engine", [str(FOLDER / "_engine.c")], include_dirs=[np.get_include()])
    command = _Build(Distribution({"name": "engine", "ext_modules": [extension], "packages": []}))
    command.build_lib = command.build_temp = scratch
    command.ensure_finalized()
    command.run()
    return Path(command.get_ext_fullpath(extension.name))


class EngineHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        try:
            with chdir(self.root):
                engine = compile_engine(self.scratch.name)
        except (BaseError, CCompilerError, OSError) as error:
            self.app.display_warning(f"hilalmap will be slower, since its engine did not compile: {error}")
            return
        # An editable install, and Python when started in the checkout, import the package from there.
        with suppress(OSError):
            partial = Path(self.root, FOLDER, f".{os.getpid()}{engine.name}")
            shutil.copy(engine, partial)
            partial.replace(partial.with_name(engine.name))
        if version != "editable":
            build_data["force_include"][str(engine)] = (FOLDER / engine.name).as_posix()
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
