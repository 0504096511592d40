from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from stacktest.accounts.models import User
from stacktest.accounts.requests import Request
from stacktest.equipment import run_setup, services
from stacktest.equipment.forms import CalibrationForm, ItemForm, PickForm
from stacktest.equipment.models import Calibration, Item, ItemQuerySet
from stacktest.history.selectors import history_page
from stacktest.history.services import save_form
from stacktest.runs.views.runs import find_run, run_crumbs
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import Link, form_page

_KINDS = {"meter_box": "Meter boxes", "pitot": "Pitots", "nozzle": "Nozzles", "cylinder": "Gas cylinders"}


def _items(request: Request) -> ItemQuerySet:
    return Item.objects.visible_to(request.user).prefetch_related("calibrations")


def _keeps_equipment(user: User) -> bool:
    return user.role == User.Role.TESTER


def _require_tester(request: Request) -> None:
    if not _keeps_equipment(request.user):
        raise PermissionDenied("Equipment is kept by an organization's testers.")


def _crumbs(*items: Item) -> list[Link]:
    return [
        Link("Equipment", reverse("equipment:list")),
        *(Link(str(i), i.get_absolute_url()) for i in items),
    ]


def _find_calibration(request: Request, pk: int) -> Calibration:
    return get_object_or_404(Calibration, pk=pk, item__in=Item.objects.visible_to(request.user))


def item_list(request: Request) -> HttpResponse:
    today = timezone.localdate()
    items = _items(request).order_by("retired", "name")
    rows = [(item, item.calibration_on(today), item.standing(today)) for item in items]
    groups = {"Needing attention": [row for row in rows if row[2].status in ("overdue", "warn", "missing")]}
    groups |= {title: [row for row in rows if row[0].kind == kind] for kind, title in _KINDS.items()}
    context = {"groups": groups, "has_items": bool(rows), "may_change": _keeps_equipment(request.user)}
    return render(request, "equipment/list.html", context)


def item_page(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(_items(request), pk=pk)
    context = {
        "item": item,
        "standing": item.standing(timezone.localdate()),
        "crumbs": _crumbs(),
        "page": history_page(request, item.trail),
        "may_change": _keeps_equipment(request.user),
    }
    return render(request, "equipment/item.html", context)


def add_item(request: Request) -> HttpResponse:
    _require_tester(request)
    form = ItemForm(*posted(request), instance=Item(organization=request.user.organization))
    if form.is_valid():
        return redirect("equipment:calibrate", save_form(request.user, form).pk)
    return form_page(
        request, form, "Add equipment", crumbs=_crumbs(), button="Add, then enter its calibration"
    )


def edit_item(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(_items(request), pk=pk)
    _require_tester(request)
    crumbs, form = _crumbs(item), ItemForm(*posted(request), instance=item)
    if form.is_valid():
        return redirect(save_form(request.user, form))
    return form_page(request, form, "Edit the details", crumbs=crumbs)


def calibrate(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(_items(request), pk=pk)
    _require_tester(request)
    form = CalibrationForm(*posted(request), item=item)
    if form.is_valid():
        services.add_calibration(item, request.user, **form.details())
        return redirect(item)
    intro = "Runs that already have this equipment keep the values that they took."
    return form_page(request, form, "Add a calibration", crumbs=_crumbs(item), intro=intro)


@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    calibration = _find_calibration(request, pk)
    _require_tester(request)
    services.withdraw(calibration, request.user)
    messages.success(request, "The calibration is withdrawn. Runs that took it keep its values: check them.")
    return redirect(calibration.item)


def certificate(request: Request, pk: int) -> FileResponse:
    calibration = _find_calibration(request, pk)
    if calibration.certificate is None:
        raise Http404
    return calibration.certificate.download(calibration.certificate_name)


def pick(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    sheet, items = run.sheet_in_effect(), _items(request).filter(retired=False)
    if not (slots := run_setup.slots(sheet)):
        raise Http404
    context = {"run": run, "day": sheet.date, "crumbs": run_crumbs(run), "has_items": bool(items)}
    if sheet.date:
        on_job = set(Item.objects.filter(trips__links__test=run.test))
        form = PickForm(*posted(request), slots=slots, items=items, day=sheet.date, on_job=on_job)
        context["form"] = form
        if form.is_valid():
            with refusals_on(form):
                for each in run_setup.pick(run, request.user, form.picked()):
                    if each.due_on and each.due_on < sheet.date:
                        messages.warning(
                            request, f"{each.item} expired on {each.due_on:%m/%d/%Y}, before this run."
                        )
                messages.success(
                    request, f"The calibrations in force on {sheet.date:%m/%d/%Y} are copied in."
                )
                return redirect(run)
    return render(request, "equipment/pick.html", context)


@require_POST
def copy_set_up(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    warnings = run_setup.copy_set_up(run, request.user)
    text = "The equipment and set-up are copied. Check that they held for this run."
    if run.sheet_in_effect().carried_within_a_day:
        text += " Calibration gases come too if both runs have one date."
    messages.success(request, text)
    for warning in warnings:
        messages.warning(request, warning)
    return redirect(run)
