"""A process with the other back end, which takes a pickled series, reads it, and sends it back."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress

import relaxed


class OtherBackEnd:
    def __init__(self):
        other = "native" if relaxed.backend() == "python" else "python"
        self.process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"RELAXED_BACKEND": other},
        )

    def read(self, pickled, exponent):
        """The series once it has been read there, or the exception that came instead."""
        pickle.dump((pickled, exponent), self.process.stdin)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def close(self):
        self.process.communicate()


def serve():
    while True:
        pickled, exponent = pickle.load(sys.stdin.buffer)
        try:
            f = pickle.loads(pickled)
            with suppress(relaxed.SeriesError):
                f[exponent]
            answer = pickle.dumps(f)
        except Exception as error:
            answer = pickle.dumps(RuntimeError(f"on the other back end: {error!r}"))
        sys.stdout.buffer.write(answer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    with suppress(EOFError):
        serve()
