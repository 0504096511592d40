from stacktest.jobs.models import Job


def test_stored_json_keeps_the_order_of_its_keys(db):
    job = Job.objects.create(arguments={"zinc": 1, "as": {"nickel": 2, "b": 3}})
    stored = Job.objects.get(pk=job.pk).arguments
    assert (list(stored), list(stored["as"])) == (["zinc", "as"], ["nickel", "b"])
