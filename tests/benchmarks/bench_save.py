"""Saving a cell of the furnace's 48-reading run, with its new results, against a near-empty signed-in page.

Run it as `python -m tests.benchmarks.bench_save`. Both go over HTTP to a real server, turn about.
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from tests.benchmarks.bench_crowd import cell_of, inside, seat
from tests.installations import Installation, Visitor

NEAR_EMPTY = "/facilities/1/history/"
ROUNDS = 300
MOST_MS, MOST_TIMES = 100, 5


def milliseconds(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - start)


def main():
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(Path(folder, "data"))
        with installation.serving() as server:
            visitor = Visitor(server.url)
            (place,) = inside(installation, seat, 1)
            visitor.cookies["sessionid"] = place["session"]
            visitor.open_sheet(place["page"])
            assert "Nothing has changed yet" in visitor.get(NEAR_EMPTY).text
            text, saves, pages = place["text"], [], []
            for step in range(ROUNDS):
                old, text = text, f"0.18{step:03}1"
                saves.append(milliseconds(visitor.type, {cell_of(place["row"]): (old, text)}))
                pages.append(milliseconds(visitor.get, NEAR_EMPTY))
            assert "Isokinetic rate" in visitor.state["panel"]
    save, page = (quantiles(times, n=20)[-1] for times in (saves, pages))
    print(f"Save: median {median(saves):.1f} ms, 95th percentile {save:.1f} ms")
    print(f"Near-empty page: median {median(pages):.1f} ms, 95th percentile {page:.1f} ms")
    print(
        f"Ratio: {median(saves) / median(pages):.1f} at the median, {save / page:.1f} at the 95th percentile"
    )
    met = save < MOST_MS and save / page <= MOST_TIMES
    sys.exit(0 if met else f"Missed: under {MOST_MS} ms and at most {MOST_TIMES} times the page.")


if __name__ == "__main__":
    main()
