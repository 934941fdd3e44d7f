"""Takes the arm through three poses, and prints where its hand comes to rest."""

from datetime import timedelta

import sen

SHOULDER, ELBOW = 0, 1


def run() -> None:
    sen.api.syncCalls = True
    banks = sen.api.open("SELECT actuators.Bank FROM lab.control")
    hands = sen.api.open('SELECT * FROM lab.arm WHERE name = "hand"')
    sen.api.waitUntil(lambda: len(banks) > 0 and len(hands) > 0)
    bank, hand = banks[0], hands[0]

    for shoulder, elbow in [(0, 90), (90, -90), (0, 0)]:
        bank.command([{"actuator": SHOULDER, "target": shoulder, "duration": timedelta(seconds=1)}])
        bank.command([{"actuator": ELBOW, "target": elbow, "speed": 120}])
        # Queued behind those, the same targets hold the pose while the arm settles.
        rest = timedelta(seconds=0.5)
        seen = bank.commandAndWait([
            {"actuator": SHOULDER, "target": shoulder, "duration": rest},
            {"actuator": ELBOW, "target": elbow, "duration": rest},
        ])
        angles = [round(angle) for angle in seen["observed"]]
        print(f"At {angles} degrees the hand is {hand.position['x']:.2f} m out and {hand.position['z']:.2f} m up")
    sen.api.requestKernelStop()
