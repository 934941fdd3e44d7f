from collections.abc import Sequence

import sen

counters: Sequence[sen.Object] = []


def run() -> None:
    global counters
    sen.api.getBus("my.bus").add(sen.api.make("demo.CounterImpl", "c1", step=1))
    counters = sen.api.open("SELECT demo.Counter FROM my.bus")
    counters.onAdded(greet)


def greet(counter: sen.Object) -> None:
    print(f"found {counter.name}, a {counter.className}")
    counter.onReached(lambda args: print(f"{counter.name} has jumped"))
    counter.add(sen.api.config["goal"], lambda total: print("the call was answered"))


def update() -> None:
    for counter in counters:
        if counter.paused:
            sen.api.requestKernelStop()
        elif counter.value >= sen.api.config["goal"]:
            counter.paused = True


def stop() -> None:
    print(f"paused: {[counter.name for counter in counters if counter.paused]}")
