# Library: what the bundled studies share.
#
# Every study takes the arguments "full", for the paper's sizes, and "save", to
# write its figures as PNG files to the working directory.

def size(quick, full):
    """Return one of two sizes, by whether the arguments include "full"."""
    return full if "full" in argv else quick

def figure(name, data, **options):
    """Plot in the terminal or, if the arguments include "save", to name.png."""
    if "save" in argv:
        plot(data, save=name + ".png", **options)
        print("Wrote %s.png" % name)
    else:
        plot(data, **options)
    print()

def uneven(stations, seed, spread=0.2):
    """Return a line with random rates within spread of 1."""
    random = rng(seed)
    return line([round(random.uniform(1 - spread, 1 + spread), 2) for i in range(stations)])

def unreliable(stations, seed):
    """Return a made-up real line: steady machines that are up 85% to 98% of the time, with repairs of 1 to 100 cycles."""
    random = rng(seed)

    def each(low, high):
        return [random.uniform(low, high) for i in range(stations)]

    mttr = [pow(100, x) for x in each(0, 1)]
    return line(times=each(0.9, 1.1), cv=each(0, 0.6), mttr=mttr, mtbf=[r * a / (1 - a) for r, a in zip(mttr, each(0.85, 0.98))])

def shortfall(throughput, optimum):
    """Return how far a throughput lies below the optimum, in percent."""
    percent = 100 * (1 - throughput / optimum)
    return percent if abs(percent) > 1e-7 else 0.0

def mean(numbers):
    """Return the arithmetic mean."""
    return sum(numbers) / len(numbers)

def groups(rows, column):
    """Return a dict from each value of a column to the table of its rows."""
    found = {}
    for row in rows:
        found.setdefault(row[column], []).append(row)
    return {value: table(part) for value, part in found.items()}

def ranking(rows, column):
    """Summarise the columns "below" and "evaluations" for each value of a column."""
    return table([{
        column: name,
        "mean % below": mean(part.column("below")),
        "worst % below": max(part.column("below")),
        "optimal": "%d of %d" % (len([x for x in part.column("below") if x == 0]), len(part)),
        "evaluations": round(mean(part.column("evaluations"))),
    } for name, part in groups(rows, column).items()])

for argument in argv:
    if argument not in ["full", "save"]:
        fail('unknown argument "%s"; a study takes full and save' % argument)
