from django.http import HttpResponse
from django.shortcuts import render

from stacktest.accounts.requests import Request


def organisation(request: Request) -> HttpResponse:
    return render(request, "accounts/organisation.html", {"organisation": request.user.organisation})
