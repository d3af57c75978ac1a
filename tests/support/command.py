"""Running the `relaxed` command in this process, or in one of its own."""

import io
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import relaxed
from relaxed.cli.main import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return Result(status, out.getvalue(), err.getvalue())


def output(*arguments):
    status, out, err = run(*arguments)
    assert status == 0, err
    return out


def refusal(*arguments):
    status, _, err = run(*arguments)
    assert status in (1, 2)
    assert err.startswith("relaxed")
    return err


def start(*arguments, setup=None, **streams):
    """`setup` is Python that runs before the command."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    program = (
        ["-c", f"{setup}; import runpy; runpy.run_module('relaxed', run_name='__main__')"]
        if setup
        else ["-m", "relaxed"]
    )
    command = [sys.executable, *program, *map(str, arguments)]
    return subprocess.Popen(command, cwd=Path(relaxed.__file__).parent.parent, **streams)
