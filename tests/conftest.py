import os

import pytest
from hypothesis import settings
from support import SMALL, Project

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# A test with one of these marks is left out unless its variable is set. `.ci/run` sets each.
OPT_IN = {"thorough": "LIFELAWS_THOROUGH", "default_build": "LIFELAWS_RESULTS"}


def pytest_configure(config):
    for mark, variable in OPT_IN.items():
        config.addinivalue_line("markers", f"{mark}: runs only if {variable} is set")


def pytest_collection_modifyitems(config, items):
    unwanted = [mark for mark, variable in OPT_IN.items() if not os.environ.get(variable)]
    left_out = {item for item in items if any(map(item.get_closest_marker, unwanted))}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The whole workflow on the small overlay. Mark its users `xdist_group("papers")`, to build it once."""
    project = Project.create(tmp_path_factory.mktemp("papers"))
    project.run(*SMALL)
    return project
