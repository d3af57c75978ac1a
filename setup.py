"""Builds the optional C++ kernel. Everything else is declared in pyproject.toml."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCES = Path("relaxed/kernel/cpp")
FLAGS = ["-std=c++17", "-O3", "-g0", "-pthread", "-fvisibility=hidden", "-Wno-psabi"]
# GCC 12 sees uninitialised values inside its own AVX-512 headers.
FLAGS += ["-Wno-uninitialized"]
EXTRA_FLAGS = os.environ.get("RELAXED_CXXFLAGS", "").split()


class ParallelBuild(build_ext):
    """Compiles the files of the one extension side by side."""

    def build_extension(self, extension):
        compile_files = self.compiler.compile

        def compile_each(sources, **options):
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(lambda source: compile_files([source], **options)[0], sources))

        self.compiler.compile = compile_each
        super().build_extension(extension)


def files(pattern):
    return sorted(path.as_posix() for path in SOURCES.rglob(pattern))


kernel = Extension(
    "relaxed.kernel._native",
    sources=files("*.cpp"),
    depends=files("*.hpp"),
    include_dirs=[SOURCES.as_posix()],
    language="c++",
    extra_compile_args=FLAGS + EXTRA_FLAGS,
    extra_link_args=["-pthread", *EXTRA_FLAGS],
    optional=True,
)

setup(ext_modules=[kernel], cmdclass={"build_ext": ParallelBuild})
