"""How many random cases a test tries. `TEST_EFFORT=10 make test` tries ten times as many."""

import os


def tries(usual):
    """A test's seeds start from the same one, so more effort only adds cases."""
    return range(usual * int(os.environ.get("TEST_EFFORT", "1")))
