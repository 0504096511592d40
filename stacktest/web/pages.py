"""Pieces that pages are assembled from."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

PAGE_SIZE = 50


class Link(NamedTuple):
    text: str
    url: str


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    title: str,
    *,
    crumbs: Sequence[Link] = (),
    button: str = "Save",
    intro: str = "",
) -> HttpResponse:
    """A page with one form. Cancel leads to the last crumb."""
    context = {"form": form, "title": title, "crumbs": crumbs, "button": button, "intro": intro}
    return render(request, "form_page.html", context)


def page_of(request: HttpRequest, items: Any) -> Page:
    """The page that `?page=` asks for; `_pager.html` links to the others."""
    return Paginator(items, PAGE_SIZE).get_page(request.GET.get("page"))
