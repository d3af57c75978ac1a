"""The arguments of the `relaxed` command, and how it ends."""

from __future__ import annotations

import io
import os
import re
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from math import inf
from typing import Any, NoReturn

from gmpy2 import mpq

from relaxed import kernel
from relaxed.cli.branches import describe
from relaxed.cli.expansion import expand, note
from relaxed.cli.files import read_terms, read_text, without_title
from relaxed.cli.formats import FORMATS
from relaxed.errors import SeriesError, UnderdeterminedError
from relaxed.limits import MAX_TERMS
from relaxed.relations.conjectures import guess
from relaxed.rings import QQ, Zmod
from relaxed.storage.jobs import INTERVAL
from relaxed.text.evaluation import Scope
from relaxed.text.names import Roles
from relaxed.text.parser import parse
from relaxed.text.places import InputError, Place, Source
from relaxed.text.problem import Problem
from relaxed.text.tokens import statements

TERMS = 20
"""How many terms are shown by default."""

FAILED, MISUSED, INTERRUPTED = 1, 2, 128 + signal.SIGINT

_EXAMPLES = """examples:
  relaxed "C = 1 + x*C^2" -n 8
  relaxed "y' = 1 + y^2; y(0) = 0" -n 8 --egf
  relaxed "T = x*MSET(T)" -n 100000 --mod 998244353 --format bfile
  relaxed "A = x(1 + A)(u + A)" --param u --format series
  relaxed -f system.txt --show B
  relaxed puiseux "y'' = 6y^2 + x"
  relaxed guess b000108.txt
"""


class _Arguments(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(MISUSED, f"{self.prog}: {message}; see {self.prog} --help\n")


def _number(text: str) -> Any:
    """A rational number, which may be written as 10^9+7."""
    source = Source(re.sub(r"^([0-9]+)[eE]([0-9]+)$", r"\1*10^\2", text.strip().replace("_", "")))
    with suppress(InputError, ValueError):
        (tokens,) = statements(source)
        value = Scope(QQ, {}).run(parse(tokens, Roles("", {}, set(), set(), set()), Place(source, 0, 0)))
        if isinstance(value, mpq):
            return value
    raise ArgumentTypeError(f"expected a number, not {text!r}")


def _integer(text: str, least: int) -> int:
    if (value := _number(text)).denominator != 1 or value < least:
        raise ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")
    return int(value)


def _count(text: str) -> int:
    if (count := _integer(text, 0)) > MAX_TERMS:
        raise ArgumentTypeError(f"{text} is past the limit of {MAX_TERMS} terms")
    return count


def _names(text: str) -> list[str]:
    names = [re.sub("_(?=[0-9])", "", name) for name in text.replace(",", " ").split()]
    if not names or not all(name.isidentifier() and name[0] != "_" for name in names):
        raise ArgumentTypeError(f"expected names such as a,b, not {text!r}")
    return names


def _name(text: str) -> str:
    if len(names := _names(text)) > 1:
        raise ArgumentTypeError(f"expected one name, not {text!r}")
    return names[0]


def _parser(name: str, description: str) -> ArgumentParser:
    parser = _Arguments(
        name,
        description=description,
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--encoding", help="that of the file, if it is neither Unicode nor Windows-1252")
    return parser


def _add_modulus(parser: ArgumentParser) -> None:
    parser.add_argument("--mod", type=lambda text: _integer(text, 2), metavar="M", help="work modulo M")


def _equation_parser(name: str, description: str) -> ArgumentParser:
    parser = _parser(name, description)
    add = parser.add_argument
    add("text", nargs="*", help="equations, initial conditions or an expression")
    add("-f", "--file", help="read them from a file, or from standard input for -")
    add("-p", "--param", type=_names, action="extend", default=[], metavar="NAMES", help="declare parameters")
    add("--var", type=_name, metavar="NAME", help="name the variable, where the text leaves doubt")
    return parser


def _problem(options: Namespace, is_zero: bool = False) -> Problem:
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
    return Problem(source, list(dict.fromkeys(options.param)), options.var, is_zero=is_zero)


def _expand(arguments: Sequence[str]) -> None:
    parser = _equation_parser("relaxed", "The terms of a power series, from its equations.")
    add = parser.add_argument
    add(
        "-n",
        "--terms",
        type=lambda text: None if text == "inf" else _count(text),
        default=TERMS,
        metavar="N",
        help=f"how many terms (default {TERMS}), or inf for no end",
    )
    _add_modulus(parser)
    add("--show", metavar="NAME", help="another unknown than the first, or an expression")
    add("--egf", action="store_true", help="multiply term n by n!")
    add("--format", choices=FORMATS, default="list")
    add("--checkpoint", metavar="FILE", help="save the work to FILE, and go on from it if it exists")
    add(
        "--interval",
        type=float,
        default=INTERVAL,
        metavar="SECONDS",
        help="between checkpoints (%(default).0f)",
    )
    add("-q", "--quiet", action="store_true", help="show no progress")
    add("--version", action="store_true", help="show the version and the kernel")
    options = parser.parse_intermixed_args(arguments)
    if options.version:
        versions = [found.version for found in metadata.distributions(name="relaxed-series")]
        print("relaxed", *versions[:1], f"with the {kernel.backend()} kernel")
    else:
        expand(_problem(options), options)


def _guess(arguments: Sequence[str]) -> None:
    parser = _parser("relaxed guess", "An equation for a sequence, from its first terms.")
    parser.add_argument(
        "terms", nargs="+", help="a b-file or a list in a file, - for standard input, or the terms"
    )
    _add_modulus(parser)
    parser.add_argument("--kind", choices=("auto", "rational", "algebraic", "differential"), default="auto")
    options = parser.parse_intermixed_args(arguments)
    text = " ".join(options.terms).strip()
    is_list = re.fullmatch(r"[-−+\s0-9,;./()\[\]{}…]*[0-9][\s,;.)\]}…]*", text) and not os.path.exists(text)
    first, terms = read_terms(Source(text, "the list") if is_list else read_text(text, options.encoding))
    if not 0 <= first <= len(terms):
        note(f"the first index, {first}, is taken as 0")
        first = 0
    found = guess([0] * first + terms, kind=options.kind, ring=Zmod(options.mod) if options.mod else QQ)
    if found is None:
        raise InputError(f"no equation fits these {len(terms)} terms with some to spare; more terms may help")
    print(found)


def _puiseux(arguments: Sequence[str]) -> None:
    parser = _equation_parser(
        "relaxed puiseux", "All Puiseux series that solve an algebraic or differential equation."
    )
    add = parser.add_argument
    add("-n", "--below", type=_count, metavar="N", help="show the terms below x^N")
    add(
        "--at",
        type=lambda text: inf if text in ("inf", "oo") else _number(text),
        default=0,
        help="a rational point, or inf",
    )
    add("--tree", action="store_true", help="show the Newton-Puiseux tree in place of its branches")
    options = parser.parse_intermixed_args(arguments)
    print(describe(_problem(options, is_zero=True), options))


_COMMANDS = {"guess": _guess, "puiseux": _puiseux}

_NEGATIVE = re.compile(r"-(?![-fnpqh]).|-[qh].|-[fnp](?:[+*^'(]|/[(0-9]| [-+*/=])")
"""An argument that starts with a minus sign and is mathematics."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    # A blank keeps an expression such as -log(1-x) from being taken for an option.
    words = [
        f" {word}" if _NEGATIVE.match(word) else word
        for word in (sys.argv[1:] if arguments is None else arguments)
    ]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # A message may quote a number of any length.
    try:
        if words and words[0] in _COMMANDS:
            _COMMANDS[words[0]](words[1:])
        else:
            _expand(words)
        print(end="", flush=True)
    except BrokenPipeError:
        # Python flushes once more as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    except (InputError, SeriesError, OSError, MemoryError) as error:
        note(_explained(error))
        return FAILED
    finally:
        sys.set_int_max_str_digits(digits)
    return 0


_REWORDED = {
    "`initial`": "an initial condition",
    "x**2": "x^2",
    "change_ring fails": "the reduction fails",
    "pass an order= that holds": "the term j places after the first must be O(x^j)",
}


def _explained(error: Exception) -> str:
    """The library's advice, in terms of the command line."""
    if isinstance(error, OSError):
        return ": ".join(part for part in (error.filename, error.strerror) if isinstance(part, str))
    message = str(error) or "out of memory"
    for theirs, ours in _REWORDED.items():
        message = message.replace(theirs, ours)
    message = re.sub(
        r"; (for fractions, take|take the variables|work over QQ or in a Fr).*",
        "; a parameter cannot divide with --mod",
        message,
    )
    message = re.sub(r"(?m)^[^ ].*\b(RR|CC)$", r"\g<0> (from Python)", message)
    if isinstance(error, UnderdeterminedError) and message.endswith("condition"):
        message += ", such as y(0) = 1, y'(0) = 1 or A = x + O(x^2)"
    return message
