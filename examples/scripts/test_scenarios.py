from datetime import timedelta

import sen
from pytest_bdd import given, parsers, scenarios, then, when

scenarios("counter.feature")


@given("a running counter", target_fixture="start")
def running(counter: sen.Object) -> int:
    return int(counter.value)


@given("a paused counter", target_fixture="start")
def paused(master: sen.Object, counter: sen.Object) -> int:
    counter.paused = True
    master.step()
    return int(counter.value)


@when(parsers.parse("{seconds:d} seconds pass"))
def advance(master: sen.Object, seconds: int) -> None:
    master.advanceTime(timedelta(seconds=seconds))


@then(parsers.parse("it has risen by {amount:d}"))
def has_risen(counter: sen.Object, start: int, amount: int) -> None:
    assert counter.value == start + amount
