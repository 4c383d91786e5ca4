# The decomposition's error, against exact and simulate.
#
# Each family has seeded lines: of 3 to 20 stations with mean rates within 20%, unless HARD says otherwise.

load("studylib.star", "groups", "mean", "size")

# The ranges of the stations, times, cv, availability, and repairs in cycles of the slowest time.
HARD = {
    "two stations": [(2, 2), (0.4, 1), (0, 1), (0.6, 0.98), (0.5, 100)],
    "over-speed": [(3, 10), (0.4, 1), (0, 0.5), (0.7, 0.98), (3, 100)],
    "short repairs": [(3, 10), (0.95, 1), (0, 0.1), (0.85, 0.98), (0.5, 2)],
    "mixed repairs": [(3, 20), (0.8, 1.2), (0, 1), (0.85, 0.98), (1, 100)],
    "three exponential": [(3, 3), (0.8, 1.2), (1, 1), (0.88, 0.93), (14, 22)],
}

def hard_line(ranges, seed):
    """Return a line whose stations all fail, with up to 3 or up to 20 slots in each buffer."""
    random = rng(seed)
    stations = random.randint(*ranges[0])
    times, cv, availability = [[random.uniform(*bounds) for i in range(stations)] for bounds in ranges[1:4]]
    shortest, longest = ranges[4]
    mttr = [max(times) * shortest * pow(longest / shortest, random.random()) for i in range(stations)]
    return line(times=times, cv=cv, mttr=mttr, mtbf=[r * a / (1 - a) for r, a in zip(mttr, availability)],
                buffers=[random.randint(0, [3, 20][seed % 2]) for i in range(stations - 1)])

def random_line(family, seed):
    """Return a line of a family, with its buffers."""
    if family in HARD:
        return hard_line(HARD[family], seed)
    random = rng(seed)
    stations = random.randint(3, 20)

    def each(draw):
        return [draw() for i in range(stations)]

    def slots(least, most):
        return each(lambda: random.randint(least, most))[1:]

    def failing(cycles):
        mttr = [cycles() / rate for rate in rates]
        availability = each(lambda: random.uniform(0.85, 0.98))
        return {"cv": each(random.random), "mttr": mttr, "mtbf": [r * a / (1 - a) for r, a in zip(mttr, availability)]}

    rates = each(lambda: random.uniform(0.8, 1.2))
    machines = each(lambda: random.randint(1, 4))
    shared = [rate / count for rate, count in zip(rates, machines)]
    if family == "plain":
        return line(rates, buffers=slots(1, 10))
    if family == "Erlang":
        return line(rates, phases=each(lambda: random.randint(1, 6)), buffers=slots(1, 10))
    if family == "parallel":
        return line(shared, machines=machines, buffers=slots(1, 10))
    if family == "breakdowns":
        return line(rates, buffers=slots(2, 30), **failing(lambda: random.uniform(3, 20)))
    if family == "all at once":
        return line(shared, machines=machines, buffers=slots(0, 20), **failing(lambda: random.uniform(3, 20)))
    if family == "long repairs":
        return line(rates, cv=each(random.random), mttr=100, mtbf=each(lambda: random.uniform(2000, 20000)), buffers=slots(0, 10))
    if family == "scrap":
        return line(rates, cv=each(random.random), scrap=each(lambda: random.choice([0, 0, 0.02, 0.1])), buffers=slots(1, 10))
    if family == "stops":
        return line(rates, cv=each(random.random), buffers=slots(1, 20),
                    stops=each(lambda: [stop(random.uniform(1, 3), mtbf=60), stop(random.uniform(5, 20), parts=random.randint(100, 500))]))
    if family == "distributions":
        return line(times=[random.choice([lognormal(1 / r, 0.5), uniform(0.5 / r, 1.5 / r), triangular(0.6 / r, 0.7 / r, 1.7 / r),
                                          samples([0.7 / r, 0.8 / r, 0.9 / r, 1.6 / r])]) for r in rates], buffers=slots(1, 10))
    if family == "batches":
        batch = each(lambda: random.choice([1, 1, 2, 4, 6]))
        return line([r / b for r, b in zip(rates, batch)], cv=each(lambda: random.uniform(0, 0.5)), batch=batch, buffers=slots(0, 12))
    if family == "conveyors":
        return line(rates, cv=each(random.random), transit=each(lambda: random.choice([0, 1, 3]))[1:], buffers=slots(2, 10))
    return line(rates, cv=each(lambda: random.uniform(1, 3)), buffers=slots(1, 20))

def error(family, seed):
    shop = random_line(family, seed)
    true = simulate(shop, seed=seed, precision=size(0.01, 0.003)).throughput
    return 100 * (decompose(shop).throughput / true - 1)

families = ["plain", "Erlang", "parallel", "breakdowns", "all at once", "long repairs", "erratic",
            "scrap", "stops", "distributions", "batches", "conveyors"] + list(HARD)
results = sweep(error, family=families, seed=range(size(6, 60)))
print(table([{
    "family": family,
    "lines": len(part),
    "mean % error": round(mean([abs(x) for x in part.column("value")]), 2),
    "worst": round(max(part.column("value"), key=abs), 2),
    "bias": round(mean(part.column("value")), 2),
} for family, part in groups(results, "family").items()]))
print()

def hard_case(rates, slots):
    shop = line(rates)
    true = exact(shop, slots) if shop.stations <= 12 else simulate(shop, slots)
    return {"line": repr(shop), "slots each": slots, "against": true.method,
            "% error": round(100 * (decompose(shop, slots).throughput / true.throughput - 1), 1)}

cases = [(3, 0), (12, 0), (8, 1), (5, 5), ([1, 2, 2, 2, 1], 4)] + size([], [(12, 1), (400, 3)])
print(table([hard_case(rates, slots) for rates, slots in cases]))
