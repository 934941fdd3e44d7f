from datetime import timedelta

import pytest
import sen


def find(query: str) -> sen.Object:
    found: sen.ObjectList[sen.Object] = sen.api.open(query)
    assert found.waitUntilNotEmpty(timedelta(seconds=30)), f"nothing matches {query}"
    return found[0]


@pytest.fixture(scope="session")
def master() -> sen.Object:
    sen.api.syncCalls = True
    master = find("SELECT * FROM my.clocks WHERE name = 'master'")
    master.delta = timedelta(milliseconds=20)  # One cycle of the model.
    return master


@pytest.fixture
def counter(master: sen.Object) -> sen.Object:
    counter = find("SELECT demo.Counter FROM my.bus")
    counter.paused = False
    master.step()
    return counter
