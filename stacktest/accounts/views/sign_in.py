"""The ways in for someone who is not signed in."""

from allauth.account.views import login as allauth_login
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from stacktest.accounts import first_start, invitations
from stacktest.accounts.forms import FirstAdministratorForm, FoundingForm, JoinForm
from stacktest.web.forms import posted, refusals_on


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponse:
    return redirect("accounts:start") if first_start.is_unclaimed() else allauth_login(request)


@login_not_required
@never_cache
@sensitive_post_parameters()
def start(request: HttpRequest) -> HttpResponse:
    if not first_start.is_unclaimed():
        raise Http404
    form = FirstAdministratorForm(*posted(request), initial={"code": request.GET.get("code", "")})
    if not first_start.needs_code(request):
        del form.fields["code"]
    if form.is_valid():
        with refusals_on(form):
            login(request, first_start.create_first_administrator(form.person(), form.organization()))
            return redirect("accounts:organization")
    return render(request, "accounts/start.html", {"form": form})


@login_not_required
@never_cache
@sensitive_post_parameters()
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.find_open(secret)
    if invitation is None:
        return render(request, "accounts/join_closed.html", status=404)
    form_class = FoundingForm if invitation.kind else JoinForm
    form = form_class(*posted(request), initial={"organization_name": invitation.organization_name})
    if not request.user.is_authenticated and form.is_valid():
        with refusals_on(form):
            name = form.cleaned_data.get("organization_name", "")
            login(request, invitations.accept(invitation, form.person(), name))
            return redirect("accounts:organization" if invitation.kind else "home")
    return render(request, "accounts/join.html", {"form": form, "invitation": invitation})
