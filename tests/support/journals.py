"""A journal of lifts that is held in memory."""

from relaxed.streams import journal


class Journal(dict, journal.Journal):
    """It stops the job, as a kill would, once it has taken `room` more records."""

    is_kept = True
    room = float("inf")

    def put(self, key, value):
        if self.room < 1:
            raise KeyboardInterrupt
        self.room -= 1
        self[key] = value

    def residues(self):
        return {key: value for key, value in self.items() if key[-5:-4] == b"r"}
