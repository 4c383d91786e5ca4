# A real press line, beside the throughputs that two other simulators published for it.
#
# The line's figures are from the repository thomasschmitt1993/LLM-DES-Modeling, under CC BY 4.0. The second
# press and the throughputs are from Peggy4444/LLM-DES-MOO-Public. We take its 28 idle hours a week as one break.

HOUR = 3600
WEEKEND = stop(28 * HOUR, every=168 * HOUR, start=140 * HOUR)

def machine(name, time, availability=None, mttr=None, **keywords):
    """A constant time, and failures by the clock."""
    failures = [stop(mttr, mtbf=mttr * availability / (1 - availability), clock=True)] if mttr else []
    return station(name, time, cv=0, stops=failures + [WEEKEND], **keywords)

plant = line([
    machine("Load", 12, 0.9049, 68),
    machine("Belt", 6),
    machine("Wash", 14, 0.8089, 269),
    machine("Handle", 25, 0.9779, 74, gives=["Press 1", "Press 2"]),
    machine("Press 1", 175, 0.8779, 73, gives="Quality"),
    machine("Press 2", 176, 0.8769, 74, gives="Quality"),
    machine("Quality", 41, 0.8587, 66, scrap=0.089),
], transit=[10, 10, 10, 32, 32, 32], buffers=[2, 2, 2, 3, 3, 3], unit="s")

# Slots, and the parts per hour by FACTS and by SimPy.
PUBLISHED = [
    ([2, 2, 2, 3, 3, 3], 27.31, 27.15),
    ([1, 1, 1, 1, 1, 1], 25.99, 26.14),
    ([1, 1, 1, 3, 2, 3], 27.12, 27.08),
    ([1, 3, 4, 3, 4, 2], 27.06, 27.25),
]

def compare(buffers, facts, simpy):
    e = simulate(plant, buffers)
    ours = HOUR * e.throughput
    return {
        "buffers": buffers, "per hour": round(ours, 2), "error": round(HOUR * e.error, 2), "FACTS": facts, "SimPy": simpy,
        "off": "{:+.1%} {:+.1%}".format(ours / facts - 1, ours / simpy - 1),
    }

print(table([compare(*row) for row in PUBLISHED]))
