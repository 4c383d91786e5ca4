# A made-up assembly with scrap and changeovers: what do slots, less scrap and quicker changeovers gain?

load("studylib.star", "size")

def plant(scrap=1, changeover=1):
    """Return the plant, with its scrap and its changeovers scaled."""
    return line(
        names=["Frame", "Weld", "Mould", "Trim", "Join", "Test"],
        feeds=["Weld", "Join", "Trim", "Join", "Test", None],
        times=[lognormal(46, 0.2), 48, gamma(170, 0.05), uniform(30, 50), triangular(40, 45, 65), 30],
        cv=0.25, batch=[1, 1, 4, 1, 1, 1], scrap=[scrap * x for x in [0, 0.02, 0.06, 0, 0, 0.03]],
        stops=[[], [stop(90, mtbf=1800)], [stop(changeover * 900, parts=400)], [], [stop(changeover * 240, parts=200)], []],
        buffers=5, unit="s",
    )

print(plant())
print()
print(advise(plant(), effort=size(0.1, 1)))
print()

VARIANTS = {"as it is": plant(), "halved scrap": plant(scrap=0.5), "halved changeovers": plant(changeover=0.5)}

def trial(variant, slots):
    best = advise(VARIANTS[variant], slots, effort=size(0.05, 1))
    return {"per hour": round(3600 * best.throughput, 1), "buffers": best.buffers}

print(sweep(trial, variant=VARIANTS.keys(), slots=size([10, 40], [10, 25, 40, 80])))
