"""Stopping a job as a crash would."""

import pytest

from relaxed import compute
from relaxed.storage import container


class Killed(BaseException):
    pass


def killed_at_save(count, f, n, path, monkeypatch):
    """Run a job that writes at every chance, and stop it dead after so many writes."""
    append, left = container.append, iter(range(count))

    def mortal(*arguments):
        if next(left, None) is None:
            raise Killed
        return append(*arguments)

    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(container, "append", mortal)
        compute(f, n, checkpoint=path, interval=1e-9)
