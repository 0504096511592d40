from tests.submitting import approved


def test_a_report_is_approved(world):
    test = world.test()
    assert approved(world, test).status == test.status == "approved"
