from stacktest.accounts.models import Mail
from stacktest.documents.models import Document
from stacktest.facilities.models import Access, Facility
from tests.world import person, signed_in


def history(user, facility):
    page = signed_in(user).get(f"{facility.get_absolute_url()}history/").context["page"]
    return [(change.what, change.old, change.new) for change in page][::-1]


def test_a_plant_finds_a_firm_by_a_members_address_and_lets_it_in(world):
    home, carl = world.facility.get_absolute_url(), signed_in(world.certifier)
    choice = {"organization": world.other_tester.organization_id}
    assert "Otto" not in carl.get(f"{home}access/grant/").text
    assert carl.post(f"{home}access/grant/", choice).context["form"].errors
    for _ in range(2):
        assert carl.post(f"{home}access/grant/?email=Otto@example.org", choice).status_code == 302
    page = signed_in(world.other_tester).get(home)
    assert page.status_code == 200 and "Tess" not in page.text
    assert history(world.certifier, world.facility) == [("Access given", "", "Otto's firm")]
    assert history(world.tester, world.facility) == []


def test_only_a_test_firm_can_be_let_in(world):
    url = f"{world.facility.get_absolute_url()}access/grant/?email=rae@example.org"
    page = signed_in(world.certifier).post(url, {"organization": world.reviewer.organization_id})
    assert "No test firm here" in page.text and Access.objects.count() == 1


def test_withdrawal_shuts_the_firm_out_and_its_work_stays_with_the_plant(world):
    test, home = world.test(), world.facility.get_absolute_url()
    signed_in(world.certifier).post(f"{home}access/{world.tester.organization_id}/withdraw/")
    tess = signed_in(world.tester)
    assert tess.get(home).status_code == tess.get(test.get_absolute_url()).status_code == 404
    assert Document.objects.visible_to(world.certifier).get().pk == test.pk
    assert "withdrawn" in Mail.objects.get(recipient=world.tester.email).subject
    assert history(world.certifier, world.facility)[-1] == ("Access withdrawn", "Tess's firm", "")


def test_who_may_not_decide_on_access(world):
    home, employee = world.facility.get_absolute_url(), person("tester", "Pat", world.certifier.organization)
    for path in ("access/grant/", f"access/{world.tester.organization_id}/withdraw/", "hand-over/"):
        users = (world.tester, employee, world.reviewer, world.other_certifier)
        assert [signed_in(user).post(home + path).status_code for user in users] == [403, 403, 404, 404]
    assert signed_in(world.certifier).post(f"{home}hand-over/").status_code == 403


def test_a_firm_hands_over_a_facility_once_and_keeps_access(world):
    world.facility = kept = Facility.objects.create(keeper=world.tester.organization, name="Quarry")
    test, tess = world.test(), signed_in(world.tester)
    url = f"{kept.get_absolute_url()}hand-over/"
    assert url in tess.get(kept.get_absolute_url()).text
    assert signed_in(person("tester", "Pat", world.tester.organization)).get(url).status_code == 403
    choice = {"organization": world.certifier.organization_id}
    assert [tess.post(url, choice).status_code for _ in range(2)] == [302, 403]
    for user in (world.tester, world.certifier):
        assert signed_in(user).get(test.get_absolute_url()).status_code == 200
    assert ("Kept by", "Tess's firm", "Carl's plant") in history(world.certifier, kept)
