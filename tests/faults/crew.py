"""The threads that keep a daemon busy while a test strains it."""

import threading


class Crew:
    """Threads that work while a `with` block lasts. An error in one of them fails the block."""

    def __init__(self, assignments):
        """Each thread calls `work` with one of the assignments."""
        self.errors = []
        self.stopping = threading.Event()
        self.threads = [threading.Thread(target=self.guard, args=(assignment,))
                        for assignment in assignments]

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        for thread in self.threads:
            thread.join()
        assert not self.errors, self.errors

    def guard(self, assignment):
        try:
            self.work(assignment)
        except Exception as error:
            self.errors.append(error)
