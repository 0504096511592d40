"""What is monitored between tests."""

from stacktest.calc.reference.parameters import Parameter

PARAMETERS = {
    "load": Parameter("Load", "lb/h", "4-hour-block", "maximum"),
    "pm_control_inlet_temperature": Parameter(
        "PM control inlet temperature", "°F", "4-hour-block", "maximum"
    ),
    "carbon_feed": Parameter("Carbon feed rate", "lb/h", "8-hour-block", "minimum"),
    "carbon_delivered": Parameter("Carbon delivered", "lb", in_records=True),
}
