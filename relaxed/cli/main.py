"""The commands of `relaxed`, and how they end."""

from __future__ import annotations

import io
import os
import re
import signal
import sys
from collections.abc import Callable, Sequence
from importlib import metadata
from math import factorial, inf
from typing import Any

from relaxed import kernel
from relaxed.cli.arguments import Arguments, count, integer, number, problem
from relaxed.cli.expansion import attempts, expand, note
from relaxed.cli.files import read_text
from relaxed.cli.formats import FORMATS
from relaxed.errors import SeriesError
from relaxed.limits import byte_limit, set_memory_limit
from relaxed.rings import QQ, Zmod
from relaxed.storage.jobs import INTERVAL
from relaxed.text.places import InputError, Source
from relaxed.text.reader import CHECKED

TERMS = 20
"""How many terms are shown by default."""

MANY = 1000
"""With more terms than this, `guess` says that it may take long."""

_LIST = re.compile(r"[-−+\s0-9,;./()\[\]{}…]*[0-9][\s,;.)\]}…]*")

FAILED, INTERRUPTED = 1, 128 + signal.SIGINT


def _expand(arguments: list[str]) -> None:
    parser = Arguments("relaxed", "The terms of a power series, from its equations.")
    parser.add_text()
    add = parser.add_argument
    add(
        "-n",
        "--terms",
        type=lambda text: None if text == "inf" else count(text),
        default=TERMS,
        metavar="N",
        help=f"how many terms (default {TERMS}), or inf for no end",
    )
    add("--term", type=lambda text: integer(text, None), metavar="N", help="only the coefficient of x^N")
    parser.add_modulus()
    parser.add_choices()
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
    options = parser.read(arguments)
    if options.term is not None and options.checkpoint is not None:
        parser.error("--term keeps no terms, so it takes no --checkpoint; use -n")
    if options.version:
        versions = [found.version for found in metadata.distributions(name="relaxed-series")]
        print("relaxed", *versions[:1], f"with the {kernel.backend()} kernel")
    else:
        expand(problem(options), options)


# Each of the other commands loads what only it needs, so that the main one starts sooner.


def _listed_terms(text: str, encoding: str | None, keeps_offset: bool = False) -> list[Any]:
    """Those in a file, or in the text itself, from index 0."""
    from relaxed.cli.terms import read_terms  # noqa: PLC0415
    from relaxed.text.entries import MAX_OFFSET  # noqa: PLC0415

    is_list = _LIST.fullmatch(text) and not os.path.exists(text)
    first, terms = read_terms(Source(text, "the list") if is_list else read_text(text, encoding))
    if keeps_offset and abs(first) <= MAX_OFFSET:
        return [0] * first + terms[max(-first, 0) :]
    if not 0 <= first <= len(terms):
        note(f"the first index, {first}, is taken as 0")
        first = 0
    return [0] * first + terms


def _guess(arguments: list[str]) -> None:
    from relaxed.relations.conjectures import Search  # noqa: PLC0415
    from relaxed.relations.results import KINDS  # noqa: PLC0415

    parser = Arguments("relaxed guess", "An equation for a sequence, from its first terms.")
    parser.add_argument(
        "terms", nargs="+", help="a b-file or a list in a file, - for standard input, or the terms"
    )
    parser.add_modulus()
    parser.add_argument("--kind", choices=dict.fromkeys(["auto", *KINDS]), default="auto")
    parser.add_argument("--confirm", type=count, metavar="N", help="how many terms to keep for the check")
    options = parser.read(arguments)
    terms = _listed_terms(" ".join(options.terms).strip(), options.encoding)
    if len(terms) > MANY:
        note(
            f"if no small equation fits, a search on {len(terms)} terms takes minutes or more; fewer are quicker"
        )
    search = Search(terms, options.kind, Zmod(options.mod) if options.mod else QQ, options.confirm)
    if (found := search.run()) is None:
        advice = search.advice() or "more terms may help"
        raise InputError(
            f"no equation fits these {len(terms)} terms with some to spare; {advice}\n{search.ruled_out()}"
        )
    print(found)


def _puiseux(arguments: list[str]) -> None:
    from relaxed.cli.branches import describe  # noqa: PLC0415

    parser = Arguments(
        "relaxed puiseux", "All Puiseux series that solve an algebraic or differential equation."
    )
    parser.add_text()
    add = parser.add_argument
    add("-n", "--below", type=count, metavar="N", help="show the terms below x^N")
    add(
        "--at",
        type=lambda text: inf if text in ("inf", "oo") else number(text),
        default=0,
        help="a rational point, or inf",
    )
    add("--tree", action="store_true", help="show the Newton-Puiseux tree in place of its branches")
    options = parser.read(arguments)
    print(describe(problem(options, is_zero=True), options))


def _asymptotics(arguments: list[str]) -> None:
    from relaxed.numerics.estimates import asymptotics  # noqa: PLC0415

    parser = Arguments(
        "relaxed asymptotics", "How fast the terms of a series grow: from a text, a b-file or a list."
    )
    parser.add_text()
    parser.add_choices()
    parser.add_argument(
        "--digits", type=lambda text: integer(text, 1), default=15, metavar="D", help="how many (15)"
    )
    parser.set_defaults(mod=None, format="series")
    options = parser.read(arguments)
    text = " ".join(options.text).strip()
    if text == "-" or os.path.isfile(text) or (_LIST.fullmatch(text) and re.search("[, ]", text)):
        terms = _listed_terms(text, options.encoding, keeps_offset=True)
        f: Any = [c * factorial(n) for n, c in enumerate(terms)] if options.egf else terms
    else:
        found = attempts(problem(options), options)[0]()
        found.check(CHECKED)
        for remark in found.notes:
            note(remark)
        f = found.series
    print(asymptotics(f, digits=options.digits))


def _check(arguments: list[str]) -> bool:
    from relaxed.cli.reports import report  # noqa: PLC0415

    parser = Arguments("relaxed check", "Whether the formulas of OEIS entries give their terms.")
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="entries in the internal format, or - for standard input"
    )
    parser.add_entries()
    parser.add_argument("--all", action="store_true", help="also show the lines that are not read, and why")
    return report(parser.read(arguments))


_COMMANDS: dict[str, Callable[[list[str]], bool | None]] = {
    "asymptotics": _asymptotics,
    "check": _check,
    "guess": _guess,
    "puiseux": _puiseux,
}
"""Each returns whether it has found a fault."""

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
    name = words[0] if words else ""
    digits, memory, has_fault = sys.get_int_max_str_digits(), byte_limit(), None
    sys.set_int_max_str_digits(0)  # A message may quote a number of any length.
    try:
        has_fault = _COMMANDS.get(name, _expand)(words[name in _COMMANDS :])
        print(end="", flush=True)
    except BrokenPipeError:
        # Python flushes once more as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    except (SeriesError, OSError, MemoryError) as error:
        note(_explained(error))
        return FAILED
    finally:
        sys.set_int_max_str_digits(digits)
        set_memory_limit(memory)
    return FAILED if has_fault else 0


_REWORDED = {
    r"`initial`": "an initial condition",
    r"(an initial condition)$": r"\1, such as y(0) = 1, y'(0) = 1 or A = x + O(x^2), or with --starts",
    r"x\*\*": "x^",
    r"digits=": "--digits ",
    r"lower confirm to": "use --confirm",
    r"take asymptotics\(f\((.*)\)\)": r"write \1 for x",
    r"work over ZZ, QQ, RR or CC, and give any marks values": "give each parameter a value",
    r"change_ring fails": "the reduction fails",
    r"(the reduction fails.*); use the ring.*": r"\1; leave out --mod",
    r"^term\((-?\d+)\)": r"the summand at index \1",
    r"^factor\((-?\d+)\) - 1": r"the factor at index \1, less 1,",
    r" at k = -?\d+; pass an order=.*": "; the powers of x in an infinite sum or product must be seen to grow",
    r"(to expand f about another point.*)": r"\1; to give a parameter a value, write M(x,u) and M(x,1)",
    r"; (for fractions, take|take the variables).*": "; a parameter cannot divide with --mod",
    r"\b(RR|CC)$": r"\1 (from Python)",
}
"""The library's advice, in terms of the command line."""


def _explained(error: Exception) -> str:
    if isinstance(error, OSError):
        return ": ".join(part for part in (error.filename, error.strerror) if isinstance(part, str))
    message, newline, rest = (str(error) or "out of memory").partition("\n")
    for theirs, ours in _REWORDED.items():
        message = re.sub(theirs, ours, message)
    return message + newline + rest
