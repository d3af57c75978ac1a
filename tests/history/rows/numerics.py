"""Numbers from series."""

from histories.table import exempt

exempt("asymptotics", "evaluate")
