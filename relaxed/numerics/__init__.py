"""Numbers from series: the growth of their terms, and their values."""
