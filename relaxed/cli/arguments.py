"""The options that several commands share, and the values that options take."""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from contextlib import suppress
from typing import Any, NoReturn

from gmpy2 import mpq

from relaxed.cli.files import read_text, without_title
from relaxed.errors import SeriesError
from relaxed.limits import LEAST_BYTES, MAX_TERMS, set_memory_limit, term_limit
from relaxed.rings import QQ
from relaxed.text.places import InputError, Place, Source
from relaxed.text.problem import Problem, read_problem
from relaxed.text.syntax.parser import parse
from relaxed.text.syntax.roles import Roles
from relaxed.text.syntax.tokens import statements
from relaxed.text.values.operations import Operations
from relaxed.text.values.scope import World

MISUSED = 2

_EXAMPLES = """examples:
  relaxed "C = 1 + x*C^2" -n 8
  relaxed "y' = 1 + y^2; y(0) = 0" -n 8 --egf
  relaxed "Expansion of eta(q)^24 in powers of q."
  relaxed "T = x*MSET(T)" -n 100000 --mod 998244353 --format bfile
  relaxed "A = x(1 + A)(u + A)" --param u --format triangle
  relaxed "a(n) = (4n - 2) a(n-1)/(n + 1); a(0) = 1" --term 1000
  relaxed -f system.txt --show B
  relaxed asymptotics "T = x*MSET(T)"
  relaxed check A000108.seq
  relaxed guess b000108.txt
  relaxed puiseux "y'' = 6y^2 + x"
"""


class Arguments(ArgumentParser):
    def __init__(self, name: str, description: str) -> None:
        super().__init__(
            name,
            description=description,
            epilog=_EXAMPLES,
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self.add_argument("--encoding", help="that of the file, if it is neither Unicode nor Windows-1252")
        self.add_argument(
            "--memory", type=_size, metavar="SIZE", help="the most that a job may take, such as 16G"
        )

    def error(self, message: str) -> NoReturn:
        self.exit(MISUSED, f"{self.prog}: {message}; see {self.prog} --help\n")

    def read(self, arguments: list[str]) -> Namespace:
        options = self.parse_intermixed_args(arguments)
        if options.memory is not None:
            set_memory_limit(options.memory)
        if isinstance(wanted := getattr(options, "terms", None), int) and wanted > term_limit():
            self.error(f"{wanted} is past the limit of {term_limit()} terms, which --memory sets")
        return options

    def add_modulus(self) -> None:
        self.add_argument("--mod", type=lambda text: integer(text, 2), metavar="M", help="work modulo M")

    def add_entries(self) -> None:
        self.add_argument(
            "--entries", metavar="DIR", help="a folder of OEIS entries, for A-numbers in formulas"
        )

    def add_text(self) -> None:
        add = self.add_argument
        add("text", nargs="*", help="equations, initial conditions or an expression")
        add("-f", "--file", help="read them from a file, or from standard input for -")
        add(
            "-p",
            "--param",
            type=_names,
            action="extend",
            default=[],
            metavar="NAMES",
            help="declare parameters",
        )
        add("--var", type=_name, metavar="NAME", help="name the variable, where the text leaves doubt")

    def add_choices(self) -> None:
        """What says which series of a text is meant."""
        add = self.add_argument
        add("--show", metavar="NAME", help="another unknown than the first, or an expression")
        add(
            "--starts",
            type=_terms,
            metavar="TERMS",
            help="the first terms, such as 1,1,2, to choose a solution",
        )
        add("--egf", action="store_true", help="multiply term n by n!")
        self.add_entries()


def number(text: str) -> Any:
    """A rational number, which may be written as 10^9+7."""
    source = Source(re.sub(r"^([0-9]+)[eE]([0-9]+)$", r"\1*10^\2", text.strip().replace("_", "")))
    with suppress(SeriesError, ValueError):
        (tokens,) = statements(source)
        value = Operations(World(QQ, {})).run(parse(tokens, Roles(), Place(source, 0, 0)))
        if isinstance(value, mpq):
            return value
    raise ArgumentTypeError(f"expected a number, not {text!r}")


def integer(text: str, least: int | None) -> int:
    if (value := number(text)).denominator != 1 or (least is not None and value < least):
        bound = "" if least is None else f" of at least {least}"
        raise ArgumentTypeError(f"expected a whole number{bound}, not {text!r}")
    return int(value)


def count(text: str) -> int:
    if (found := integer(text, 0)) > MAX_TERMS:
        raise ArgumentTypeError(f"{text} is past the limit of {MAX_TERMS} terms")
    return found


def _terms(text: str) -> list[Any]:
    fields = re.split(r"\s*,\s*|\s+", text.strip(" []().,…"))
    return [number(field) for field in fields]


def _size(text: str) -> int:
    """The units are powers of 1024."""
    found = re.fullmatch(r"(?i)\s*([0-9]{1,20}(?:\.[0-9]{1,9})?)\s*(?:([KMGT])i?)?B?\s*", text)
    size = found and int(number(found[1]) * 1024 ** " KMGT".index((found[2] or " ").upper()))
    if not size or size < LEAST_BYTES:
        raise ArgumentTypeError(f"expected a size of at least 1M, such as 512M or 16G, not {text!r}")
    return size


def _names(text: str) -> list[str]:
    names = [re.sub("_(?=[0-9])", "", name) for name in text.replace(",", " ").split()]
    if not names or not all(name.isidentifier() and name[0] != "_" for name in names):
        raise ArgumentTypeError(f"expected names such as a,b, not {text!r}")
    return names


def _name(text: str) -> str:
    if len(names := _names(text)) > 1:
        raise ArgumentTypeError(f"expected one name, not {text!r}")
    return names[0]


def problem(options: Namespace, is_zero: bool = False) -> Problem:
    if (options.file is None) != bool(options.text):
        raise InputError(
            'give either equations, as in relaxed "C = 1 + x*C^2", or a file with -f; see --help'
        )
    if options.var in options.param:
        raise InputError(f"{options.var} cannot be both the variable and a parameter")
    if options.file is not None:
        source = without_title(read_text(options.file, options.encoding), options.param)
    else:
        texts = [text.strip() for text in options.text]
        if "." in texts[0] and os.path.isfile(texts[0]):
            raise InputError(f"{texts[0]} is a file; read it with -f")
        # Several arguments are statements, unless the shell has cut up one that was not quoted.
        source = Source(("; " if all("=" in text[1:] for text in texts) else " ").join(texts))
    return read_problem(source, list(dict.fromkeys(options.param)), options.var, is_zero)
