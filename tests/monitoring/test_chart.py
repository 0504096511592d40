from datetime import UTC, datetime, timedelta

import numpy as np
from defusedxml import ElementTree

from stacktest.calc.averaging import Channel, Limit, Timeline, Window, average, judge
from stacktest.calc.averaging.channel import epoch_minute
from stacktest.monitoring.chart import chart_svg
from stacktest.monitoring.series import Series

START = datetime(2025, 1, 1, tzinfo=UTC)


def test_a_crowded_chart_keeps_its_one_peak_and_its_gap():
    minute = np.delete(np.arange(43_200), slice(10_000, 20_000))
    values = np.where(minute == 30_001, 20.0, 5.0)
    ones = np.ones(len(minute), np.uint8)
    channel = Channel(minute + epoch_minute(START), ones, values, ones * 0)
    timeline = Timeline([channel])
    rows = judge(average(timeline, channel, Window.READING), [Limit(START, maximum=10)])
    svg = chart_svg(Series.of(rows, timeline), START, START + timedelta(30), [], "<mA>\x01")
    paths = [each.attrib for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}path")]
    line = next(path["d"] for path in paths if "stroke-linejoin" in path)
    heights = {point.split()[1].removesuffix("h0.1") for point in line.replace("M", "L").split("L")[1:]}
    assert (line.count("M"), len(heights)) == (2, 2)
    assert len(svg) < 40_000
