from datetime import timedelta

import sen


def test_it_counts_in_every_cycle(master: sen.Object, counter: sen.Object) -> None:
    before = counter.value
    master.advanceTime(timedelta(minutes=1))
    assert counter.value == before + 60 * 50 * counter.step


def test_it_stands_while_it_is_paused(master: sen.Object, counter: sen.Object) -> None:
    counter.paused = True
    master.step()
    assert counter.paused
    before = counter.value
    master.steps(10)
    assert counter.value == before


def test_an_addition_is_announced(master: sen.Object, counter: sen.Object) -> None:
    heard: list[object] = []
    expected = counter.value + 40
    counter.onReached(heard.append)
    # The model answers only in a step, so this call has a callback and does not wait.
    counter.add(40, heard.append)
    master.step()
    assert sen.api.waitUntil(lambda: len(heard) == 2, timedelta(seconds=30))
    assert heard == [[expected], expected]
