"""The errors that say why an equation has no single next term."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from relaxed.definitions.elimination import Assignment
from relaxed.definitions.probe import Probe
from relaxed.definitions.system import System
from relaxed.errors import (
    IllFoundedError,
    NoSolutionError,
    PrecisionError,
    SeriesError,
    UndecidedError,
    UnderdeterminedError,
)
from relaxed.expressions.forms import Exponent
from relaxed.rings import Element
from relaxed.rings.generated.operators import variables

SHOWN_NAMES = 6
"""The most unknowns that an error names."""


class FreeTermError(UnderdeterminedError, IllFoundedError):
    """A = phi(A) has the term on both sides, and leaves it free."""


class UnsolvableTermError(NoSolutionError, IllFoundedError):
    """A = phi(A) has the term on both sides, and no value satisfies it."""


def wrong_initial(system: System, exponent: Exponent) -> NoSolutionError:
    fault = "does not satisfy the equation; correct it, or omit it"
    return _contradiction(system, f"the initial coefficient of exponent {exponent} {fault}", exponent)


def far_from_root(system: System, exponent: Exponent, root: Sequence[Element]) -> NoSolutionError:
    fault = f"is too far from a root; {_listed(system, [root])} is one, so give that in `initial`"
    return _contradiction(system, f"the initial coefficient of exponent {exponent} {fault}", exponent)


def unproved(system: System, exponent: Exponent) -> UndecidedError:
    return UndecidedError(
        f"the coefficient of exponent {exponent} fits the equation, but no root could be proved to lie there; "
        "give a ball that contains it in `initial`",
        exponent,
    )


def no_value(probe: Probe, exponent: Exponent) -> NoSolutionError:
    system, names = probe.system, _names(probe.system, range(len(probe.wanted)))
    advice = "puiseux finds solutions with poles, fractional exponents or algebraic coefficients"
    if any(len(relations) > 1 for relations in probe.ring.relations.values()):
        advice = "for a transcendental coefficient, work over RR or CC and give it roughly in `initial`"
    return _contradiction(
        system,
        f"no coefficient of exponent {exponent} in {system.ring} can satisfy the equation"
        f"{names and ' of ' + names}; check it and the initial terms ({advice})",
        exponent,
    )


def circular(system: System, exponent: Exponent) -> SeriesError:
    count = len(system.unknowns)
    subject = _names(system, range(count)) or ("the unknown" if count == 1 else f"{count} unknowns")
    fault = "is defined only as itself" if count == 1 else "are defined only as each other"
    return FreeTermError(f"{subject} {fault}, which fixes no term; correct the definition", exponent)


def undetermined(probe: Probe, candidates: Sequence[Assignment], equations: Sequence[Element]) -> SeriesError:
    system, exponent = probe.system, probe.system.grid.exponent(probe.known)
    free = [u for u, symbol in enumerate(probe.wanted) if any(symbol not in c for c in candidates)]
    names = _names(system, free or range(len(probe.wanted)))
    subject = f"the coefficient of exponent {exponent}{names and ' of ' + names}"
    if not free:
        choices = _listed(system, ([c[symbol] for symbol in probe.wanted] for c in candidates))
        return UnderdeterminedError(f"{subject} can be {choices}; choose with `initial`", exponent)
    if probe.ran_out:
        return PrecisionError(f"{subject} needs more terms of a truncated series in the equation", exponent)
    message = f"the equation does not fix {subject}; give it in `initial`"
    if cover := _cover(probe, equations):
        message = (
            f"{subject} cannot be solved for, since the equation's newest term stands under {cover}; "
            "write the equation so that it reads only earlier terms there"
        )
        if variables(system.ring):
            message += (
                ". Terms come by total degree: to step in one variable, as the heat equation does in t, "
                "take that one from gen, and the others as marks from a PolynomialRing"
            )
    elif not system.ring.is_exact and not probe.is_linear:
        message = f"no value was found for {subject}; give it in `initial`, where a rough one will do"
    return (FreeTermError if system.explicit else UnderdeterminedError)(message, exponent)


def _cover(probe: Probe, equations: Sequence[Element]) -> str | None:
    """The name of an operation under which one of the equations holds its newest term."""
    for equation in equations:
        terms = [(symbol // len(probe.wanted), name) for symbol, name in probe.ring.terms_under(equation)]
        if terms and (name := max(terms)[1]):
            return name
    return None


def _contradiction(system: System, message: str, exponent: Exponent) -> NoSolutionError:
    return (UnsolvableTermError if system.explicit else NoSolutionError)(message, exponent)


def _listed(system: System, choices: Iterable[Sequence[Element]]) -> str:
    shown = (", ".join(map(system.ring.format, values)) for values in choices)
    return " or ".join(text if len(system.unknowns) == 1 else f"({text})" for text in shown)


def _names(system: System, columns: Sequence[int]) -> str:
    """Some of the unknowns in words; nothing if they have no names."""
    labels = [getattr(system.unknowns[column], "label", None) for column in columns]
    if not all(labels):
        return ""
    words = [str(label) for label in labels[:SHOWN_NAMES]]
    if len(labels) > SHOWN_NAMES:
        words.append(f"{len(labels) - SHOWN_NAMES} more")
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
