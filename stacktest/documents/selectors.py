"""Lists and searches whose first page takes no longer as the installation grows.

Where matches are many, the database soon meets a page of them as it reads from the newest back. Where they
are few it would read everything, so they are first looked up by index. That never changes what is found.
"""

from django.db.models import Q, QuerySet

from stacktest.accounts.models import User
from stacktest.documents.models import Document, Submission
from stacktest.documents.text_index import SHORTEST_WORD, holds, ids_holding
from stacktest.facilities.models import Facility, Unit
from stacktest.web.pages import search_words

_FEW = 300


def newest_documents(user: User) -> QuerySet:
    visible = Document.objects.visible_to(user).select_related("unit__facility").order_by("-pk")
    ids, mine = Document.objects.values_list("pk", flat=True), user.organization_id
    kept, written = (
        list(ids.filter(unit__facility__keeper=mine)[:_FEW]),
        list(ids.filter(organization=mine)[:_FEW]),
    )
    if not kept:
        return visible.filter(organization=mine)
    return visible.filter(pk__in=kept + written) if max(len(kept), len(written)) < _FEW else visible


def documents_matching(found: QuerySet, words: str) -> QuerySet:
    """Each word is in the title, or in the name of the unit or of the facility."""
    for word in search_words(words):
        named = holds(Unit, word, "unit__") | holds(Facility, word, "unit__facility__")
        found = found.filter(holds(Document, word) | named)
        if len(word) >= SHORTEST_WORD:
            titles, units, facilities = (
                ids_holding(model, word, _FEW) for model in (Document, Unit, Facility)
            )
            if max(len(titles), len(units), len(facilities)) < _FEW:
                places = Unit.objects.filter(Q(pk__in=units) | Q(facility__in=facilities))
                within = Document.objects.filter(unit__in=places).values("pk")
                found = found.filter(pk__in=within.union(Document.objects.filter(pk__in=titles).values("pk")))
    return found


def submissions_matching(found: QuerySet, words: str) -> QuerySet:
    """Likewise, by the names that they were sent under."""
    for word in search_words(words):
        found = found.filter(holds(Submission, word))
        if len(word) >= SHORTEST_WORD and len(ids := ids_holding(Submission, word, _FEW)) < _FEW:
            found = found.filter(pk__in=ids)
    return found
