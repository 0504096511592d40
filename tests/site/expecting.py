"""The terms in which the table of routes is written."""

from dataclasses import dataclass, field
from urllib.parse import urlencode

from django.urls import reverse

# The rival is a second firm that the plant has let in. The dismissed one is the tester, access withdrawn.
PARTIES = ("tester", "certifier", "reviewer", "rival", "dismissed")
STRANGERS = ("other tester", "other certifier", "other reviewer")
SIGNED_IN, SIGNED_OUT = (*PARTIES, *STRANGERS), "signed out"
THROUGH, SIGN_IN = "gets through", "is sent to sign in"


@dataclass(frozen=True)
class Who:
    """Those `barred` know of the record but may not do this (403). For the rest it is not there (404)."""

    allowed: tuple
    barred: tuple = ()
    public: bool = False  # asks nobody to sign in


def only(*allowed, barred=()):
    return Who(allowed, barred)


def roles(*allowed):
    """For a page that names no record."""
    return Who(allowed, SIGNED_IN)


@dataclass(frozen=True)
class Route:
    name: str
    records: str  # the route's arguments; these, and the values of `query` and `entries`, go to `Scene.find`
    who: Who
    query: dict = field(default_factory=dict)
    methods: tuple = ("GET", "POST")  # any other is a 405
    posters: Who | None = None  # where fewer may post than read
    entries: object = None  # of a POST that changes something: form fields, or JSON as text
    in_document: bool = False  # what it changes is part of a document
    marks_seen: bool = False  # a GET that gets through records that it did

    @property
    def by_token(self):
        return self.name.startswith("v1:")

    def url(self, scene):
        query = urlencode({key: scene.find(name) for key, name in self.query.items()})
        return reverse(self.name, args=[*map(scene.find, self.records.split())]) + f"?{query}" * bool(query)

    def expects(self, method, person):
        who = self.posters if method == "POST" and self.posters else self.who
        if person == SIGNED_OUT and not who.public and not self.by_token:
            return SIGN_IN
        if method not in self.methods:
            return 405
        if person in who.allowed:
            return THROUGH
        if person == SIGNED_OUT and not who.public:
            return 401
        return 403 if person in who.barred else 404


def page(name, records, who, **more):
    return Route(name, records, who, **more)


def button(name, records, who, **more):
    return Route(name, records, who, methods=("POST",), **more)


def read(name, records, who, **more):
    return Route(name, records, who, methods=("GET",), **more)


def edit(kind, name, records, who, entries=None):
    """A page or button that changes a draft, with entries that it accepts."""
    return kind(name, records, who, entries=entries or {}, in_document=True)
