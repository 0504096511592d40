from stacktest.monitoring.urls import urlpatterns
from tests.monitoring.plants import Plant, csv, url
from tests.world import signed_in


def test_only_those_who_work_at_the_facility_reach_its_monitoring(world):
    plant = Plant(world, "combustor")
    plant.limit("load", "100")
    log = plant.load(csv({"Load": [110] * 4}), "load")
    records = {
        "units": plant.unit,
        "typed-limits": plant.unit.typed_limits.get(),
        "monitor-logs": log,
        "monitors": plant.monitor("load"),
        "events": plant.events()[0],
        "periodic-reports": plant.report("2025-01-01", "2025-01-01"),
    }
    ending = plant.averages("load")[0]["ending"]
    strangers = [signed_in(user) for user in (world.other_tester, world.other_certifier, world.reviewer)]
    firm = signed_in(world.tester)
    for route in urlpatterns:
        kind = str(route.pattern).split("/")[0]
        address = url(route.name, records[kind], *[ending] * (route.name == "hours"))
        assert [client.post(address).status_code for client in strangers] == [404] * 3, address
        assert plant.client.get(address).status_code in (200, 302, 405), address
        # The plant's own report is not its contractor's to read.
        assert (firm.get(address).status_code == 404) == (kind == "periodic-reports"), address
