import shutil

import pytest

from projects import Project


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("project"))
    project.scons("lock")
    return project.folder


@pytest.fixture
def locked(built_once, tmp_path):
    """A project that is built and locked, in a folder with an awkward name."""
    return Project(shutil.copytree(built_once, tmp_path / 'it\'s a "пример" folder'))
