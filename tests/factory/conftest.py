import shutil

import pytest

from helicoid.factory.running.kernel import strace
from projects import WINDOWS, Project


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("project"))
    project.scons("lock")
    return project.folder


@pytest.fixture
def locked(built_once, tmp_path):
    """A project that is built and locked, in a folder with an awkward name."""
    name = "it's a пример & folder" if WINDOWS else 'it\'s a "пример" folder'
    return Project(shutil.copytree(built_once, tmp_path / name))


@pytest.fixture
def with_strace():
    if not strace():
        pytest.skip("needs an strace that may trace")


@pytest.fixture(params=["with strace", "without"])
def either_way(request, monkeypatch):
    """Runs a test with the kernel watching its steps, and with Python's hooks alone."""
    if request.param == "without":
        monkeypatch.setenv("HELICOID_STRACE", "0")
    else:
        request.getfixturevalue("with_strace")
