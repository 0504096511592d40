"""Rules and methods from a folder outside the package, found as the package's own are."""

from contextlib import contextmanager

from stacktest.calc import catalog, methods, rules


def _forget():
    for cached in (rules.rule_keys, rules.get_rule, catalog.method_keys, catalog.load_method):
        cached.cache_clear()


@contextmanager
def plugged_in(folder):
    """`folder` holds `rules/<key>/` and `methods/method_<key>.py`."""
    rules.__path__.append(str(folder / "rules"))
    methods.__path__.append(str(folder / "methods"))
    _forget()
    try:
        yield
    finally:
        rules.__path__.pop()
        methods.__path__.pop()
        _forget()
