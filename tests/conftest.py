import pytest
from hypothesis import settings
from support import SMALL, Project

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The whole workflow on the small overlay. Mark its users `xdist_group("papers")`, to build it once."""
    project = Project.create(tmp_path_factory.mktemp("papers"))
    project.run(*SMALL)
    return project
