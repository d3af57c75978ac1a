"""The `check` command: a report on the formulas of entries of the OEIS."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter

from relaxed.cli.files import read_text
from relaxed.cli.folders import Folder
from relaxed.text.checking import AGREES, DIFFERS, UNREAD, check
from relaxed.text.entries import read_entries

WIDTH = 100
"""How much of a formula or of a verdict is shown."""


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 3]}..."


def report(options: Namespace) -> bool:
    """Whether a formula differs from its entry's terms."""
    entries = [entry for path in options.files for entry in read_entries(read_text(path, options.encoding))]
    folder, differs = Folder(options.entries, options.encoding, entries), False
    for entry in entries:
        counts: Counter[str] = Counter()
        for formula, (outcome, detail, _) in check(entry, folder):
            counts[outcome] += 1
            if outcome != UNREAD or options.all:
                verdict = f"{outcome}{':' * (outcome == UNREAD)} {_cut(detail, 2 * WIDTH)}"
                print(
                    f"{entry.name} line {formula.line}: {verdict}\n  {_cut(formula.text, WIDTH)}", flush=True
                )
        print(f"{entry.name}: {counts[AGREES]} right, {counts[DIFFERS]} wrong, {counts[UNREAD]} not read")
        differs |= bool(counts[DIFFERS])
    return differs
