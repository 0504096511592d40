"""`run_queued()` does at once what the worker would do."""

from stacktest.jobs.services import run_queued

__all__ = ["run_queued"]
