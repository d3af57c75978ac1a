"""Random expressions, their schoolbook values, and random things to do to them. See tests/history."""
