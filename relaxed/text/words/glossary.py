"""Explanations such as "phi(), psi() are Ramanujan theta functions", and what they make of each name."""

from __future__ import annotations

import re
from collections.abc import Mapping

from relaxed.text.words.phrases import BLANK, ENTRY, GF, compiled

_NAME = rf"[^\W\d]\w*(?:{BLANK}?\((?!0\))[\w\s,.]{{0,12}}\))?"
_VERB = rf"(?:{BLANK}*:?=| (?:is|are|denotes?|being)| (?=the |{GF}))"
_GOES_ON = "and|with|where|in powers|given by|defined by|satisfying"
_WORDS = rf"(?:(?:[oel]\.)?{GF}|\([^()\n]*\)|, (?={ENTRY})|(?! (?:{_GOES_ON}) |\s-+\s|\s\[)[^,;.=()\n])++"

EXPLANATION = compiled(
    rf"(?P<names>{_NAME}(?:(?:,? and |,{BLANK}*){_NAME}){{0,8}}){_VERB}{BLANK}*(?P<words>{_WORDS})"
)

INVERTED = compiled(rf"(?P<words>(?:the )?(?:[oe]\.)?{GF} (?P<names>{_NAME}) (?:of|for){_WORDS})")
"""As in "the g.f. c(x) of A000108"."""

APPOSITION = compiled(rf"(?:which )?(?:is|are) (?P<words>(?:the|an?|{GF}|(?-i:[A-Z])\w+'s){_WORDS})")
"""It follows a definition by a formula, and only says what that is called."""

RAMANUJAN = {name: f"ramanujan {name}" for name in ("phi", "psi", "chi", "f")}
CUBIC = {name: f"cubic {name}" for name in "abc"}


def _bessel(letter: str) -> dict[str, str]:
    names = (letter, f"{letter}_n", f"{letter}_k", f"Bessel{letter}", f"Bessel_{letter}")
    function = f"bessel{letter.lower()}"
    return dict.fromkeys(names, function) | {f"{letter}{k}": f"{function} {k}" for k in range(10)}


_TOPICS: dict[str, str | Mapping[str, str]] = {
    r"ramanujan(?:'s)?(?: general| two-variable)? theta": RAMANUJAN,
    r"(?:borweins?'? )?cubic agm(?: theta)?": CUBIC,
    r"jacobi(?:an|'s)?(?: elliptic)? theta": {f"theta{k}": f"theta{k}" for k in (2, 3, 4)},
    r"dedekind(?:'s)?(?: eta(?:\(q\))?)? function without the q\^\(1/24\) factor": "euler product",
    r"dedekind(?:'s)? eta": "eta",
    r"eisenstein series": {f"E{k}": f"eisenstein {k}" for k in range(2, 16, 2)},
    r"(?:elliptic )?modular (?:invariant|function)|(?:klein's )?j[-\s](?:invariant|function)": "j",
    r"complete elliptic integrals?": {
        f"{prefix}{kind}": f"elliptic{kind.lower()}" for kind in "KE" for prefix in ("", "Elliptic")
    },
    r"modified bessel(?: function of the first kind)?": _bessel("I"),
    r"bessel(?: function of the first kind)?": _bessel("I") | _bessel("J"),
    r"(?:principal branch of (?:the )?)?lambert(?:'s)?(?:[-\s]?w)?": "lambertw",
    r"(?:gauss(?:ian)? |generalized )?hypergeometric": "hypergeom",
    r"q-pochhammer(?: symbol)?": "qpochhammer",
    r"riemann(?:'s)? zeta": "zeta",
    r"imaginary unit": "imaginary",
    r"catalan(?:'s)?": "catalan",
    r"motzkin": "motzkin",
    r"fibonacci": "fibonacci",
    r"lucas": "lucas",
    r"pell": "pell",
    r"bell": "bell",
    r"bernoulli": "bernoulli",
    r"harmonic": "harmonic",
    r"partition|number of partitions": "numbpart",
    r"m(?:oe|ö|o)bius": "moebius",
    r"(?:euler(?:'s)? )?totient|euler(?:'s)? phi": "phi",
    r"liouville(?:'s)?": "liouville",
    r"sum of (?:the )?divisors": "sigma",
    r"number of divisors": "tau",
    r"number of distinct prime(?:s dividing| factors| divisors)": "omega",
    r"number of prime (?:factors|divisors)(?: of \w)?,? counted with multiplicity": "bigomega",
    r"prime": "prime",
    r"floor": "floor",
}
_FILLERS = compiled(rf"\b(?:{ENTRY}|the|an?|of|for|functions?|numbers?|sequence|see|[a-z](?:-?th)?)|[\s(),]")
_GENERATES = compiled(rf"(?:the |an? )?(?:(?P<exponential>e\.|exponential )|o\.|ordinary )?{GF} (?:of|for)")
_PROSE = compiled(r"(?:the|an?|[^\W\d_]{4,}) [^\W\d_]{2,}")
_SUFFIXED = compiled(rf"(the [\w']+(?: numbers?)?) {GF}((?: \(?{ENTRY}\)?)?)")
_CITED = compiled(rf"[\w\s'-]*\(({ENTRY})\)")
"""A name in words, and then its entry in brackets."""


def _topic(words: str) -> str | Mapping[str, str] | None:
    """What the words name, if they name one thing and say nothing else."""
    for topic, meaning in _TOPICS.items():
        found = compiled(rf"\b(?:{topic})").search(words)
        if found and not _FILLERS.sub("", words.replace(found[0], " ", 1)):
            return meaning
    entries = re.findall(ENTRY, words)
    is_plain = not _FILLERS.sub("", words) or _CITED.fullmatch(words.strip())
    return entries[0] if len(entries) == 1 and is_plain else None


def explained(names: str, words: str) -> tuple[dict[str, str], list[str]] | None:
    """The function that each name stands for, and definitions of those that are generating functions."""
    listed = re.findall(r"\w+", re.sub(r"\(.*?\)|\band\b|_(?=[0-9])", "", names))
    if re.fullmatch(ENTRY, " ".join(listed)) and _PROSE.match(words):  # Its number says what it is.
        return {}, []
    if suffixed := _SUFFIXED.fullmatch(words.strip()):
        words = f"g.f. of {suffixed[1]}{suffixed[2]}"
    words = words.replace(f" {names} ", " ")
    generates = _GENERATES.match(words)
    topic = _topic(words[generates.end() :] if generates else words)
    if topic is None or (not generates and re.fullmatch(rf"{ENTRY}\s*\(.*", words)):
        return None
    if not isinstance(topic, str):
        return (dict(topic), []) if not generates and topic.keys() >= set(listed) else None
    if len(listed) != 1:
        return None
    if generates:
        return {}, [f"{listed[0]} = {f'borel({topic})' if generates['exponential'] else topic}"]
    return {listed[0]: topic}, []
