import graphlib

import grimp


def test_no_modules_import_each_other_in_a_circle():
    """Imports within functions or for type checking count. import-linter sees only circles of packages."""
    graph = grimp.build_graph("stacktest", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}

    order = list(graphlib.TopologicalSorter(imports).static_order())  # CycleError names the modules
    assert order.index("stacktest.runs.models") < order.index("stacktest.runs.services")
