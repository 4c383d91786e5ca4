load("searches.star", "genetic", "hooke_jeeves", "tabu")

assert = testing()
shop = line([1.07, 1.11, 1.2, 0.75])

def by_hand(l, buffers):
    return exact(l, buffers).throughput

SEARCHES = [
    anneal,
    enumerate,
    optimize,
    lambda l, slots, **k: enumerate(l, slots, reduced=True, **k),
    lambda l, slots, **k: anneal(l, slots, preset="classic", steps=30, **k),
    lambda l, slots, **k: frontier(l, slots, **k)[-1],
    lambda l, slots, **k: search(l, slots, tabu, max_evaluations=600, **k),
]
for find in SEARCHES:
    # This optimum is from an independent implementation.
    for evaluator in [exact, exact(tol=1e-10), by_hand, lambda l, b: exact(l, b)]:
        best = find(shop, 9, evaluator=evaluator)
        assert.eq([best.buffers, best.slots, round(best.throughput, 8)], [[2, 2, 5], 9, 0.71179789])
    assert.eq(find(shop, 9, objective=lambda e: e.buffers[2] - e.wip / 100).buffers, [0, 0, 9])
    assert.eq(find(shop, 9, lower=[4, 0, 0], upper=[None, 2, 3]).buffers, [4, 2, 3])
    assert.eq(find(shop, 0).buffers, [0, 0, 0])
    assert.eq(find(line(2), 5).buffers, [5])

    # Under simulation the winner comes from a fresh run, even through a function.
    for evaluator in [simulate(parts=500), lambda l, b: simulate(l, b, parts=500).throughput]:
        best = find(line(3), 2, evaluator=evaluator)
        assert.true(not best.proven and best.throughput != simulate(line(3), best.buffers, parts=500).throughput)

assert.eq([find(shop, 9).proven for find in SEARCHES], [False, True, True, False, False, True, False])
assert.eq([optimize(shop, 9, evaluator=e).proven for e in [exact, by_hand]], [True, False])
assert.eq(enumerate(shop, 9).evaluations, count_allocations(shop, 9))
assert.eq([count_allocations(line(9), 12), count_allocations(line(3), 4, upper=3)], [50388, 3])
assert.eq(len(str(count_allocations(line(400), 1200))), 388)
assert.eq([even(line(5), 10), even(line(4), 1)], [[3, 2, 3, 2], [0, 1, 0]])
assert.eq(min_slots(line(2), 0.9).slots, 7)  # (b + 2) / (b + 3)
assert.eq([s.slots for s in frontier(shop, 5, lower=1)], [3, 4, 5])
best = anneal(shop, 9)
assert.eq(json.decode(json.encode(best)), best.to_dict())

# advise is a solution with a baseline.
best = advise(shop.replace(buffers=3))
assert.eq([best.buffers, best.method, best.evaluator, best.proven, best.baseline.buffers], [[2, 2, 5], "advise", "exact", True, [3, 3, 3]])
assert.eq(best.gain, best.throughput / exact(shop, 3).throughput - 1)
assert.lt(best.gain_error, 1e-8)
assert.eq(table([best]).columns[-4:], ["stopped", "gain", "gain_error", "cost"])
assert.eq(json.decode(json.encode(best))["baseline"]["buffers"], [3, 3, 3])
assert.true(not hasattr(optimize(shop, 9), "gain"))
assert.eq(advise(shop, throughput=0.7117).buffers, [2, 2, 5])
assert.eq(advise(shop, 9, lower=[4, 0, 0], upper=[None, 2, 3]).buffers, [4, 2, 3])
steady = advise(shop.replace(cv=0.8), 9, effort=0.1)
assert.true(steady.evaluator == "simulate" and steady.gain > 10 * steady.gain_error and steady.gain_error > 0)
assert.eq(advise(shop.replace(cv=0.8), 9, time_limit=1e-9).stopped, "time_limit")

# Schedules, moves and observers.
seen, observed = [], []

def schedule(state):
    seen.append((state.level, state.temperature, state.tried))
    return [0.1, 0, None][state.level]

def move(buffers, random):
    random.shuffle(buffers)
    return buffers

best = anneal(shop, 9, schedule=schedule, steps=50, move=move, start=[5, 3, 1], on_level=observed.append)
assert.eq(seen, [(0, None, 0), (1, 0.1, 50), (2, 0.0, 50)])
assert.eq([best.buffers, best.stopped], [[1, 3, 5], "schedule"])
assert.eq([(s.level, s["temperature"]) for s in best.trace], [(0, 0.1), (1, 0.0)])
assert.eq([s.to_dict() for s in observed], best.to_dict()["trace"])
assert.eq(len(anneal(shop, 9, schedule=[0] * 120, preset="classic", steps=1).trace), 120)
assert.eq([s.temperature for s in anneal(shop, 9, schedule=exponential(1, 0.5)).trace[:3]], [1, 0.5, 0.25])
assert.eq(anneal(shop, 9, schedule=logarithmic(1), move="unit").trace[2].temperature, 0.5)
assert.eq(anneal(shop, 9, schedule=lambda s: 0.01, steps=1000, move=lambda b, r: b).stopped, "frozen")
assert.true(min_slots(line(4), 0.701, evaluator=simulate).throughput >= 0.701)
assert.eq(anneal(line(3), 4, start=[0, 4], move=lambda b, r: [b[0] - 1, b[1] + 1]).buffers, [0, 4])
assert.eq(anneal(line(3), 4, start=[4, 0], move=lambda b, r: [b[0] - 1, b[1] + 1]).buffers, [2, 2])

# A move's third parameter gets the level under way, unless it is the script's own.
felt = []

def feeling(buffers, random, state):
    felt.append((state.level, state.temperature, state.tried, state.buffers == buffers))
    return move(buffers, random)

anneal(shop, 9, schedule=[0.5, 0.25], steps=2, move=feeling)
assert.eq(felt, [(0, 0.5, 0, True), (0, 0.5, 1, True), (1, 0.25, 0, True), (1, 0.25, 1, True)])
assert.eq(anneal(shop, 9, move=lambda b, r, state: move(b, r) if state.temperature >= 0 else None).slots, 9)
assert.eq(anneal(shop, 9, move=lambda b, r, state={"own": 1}: [b[0] + state["own"], b[1] - 1, b[2]]).slots, 9)
assert.eq(anneal(shop, 9, move=lambda b, r, size=1: [b[0] + size, b[1] - size, b[2]]).slots, 9)
heats = [s.temperature for s in anneal(line(12), 30, schedule=adaptive()).trace]
assert.true(any([after > before for before, after in zip(heats, heats[1:])]))
assert.eq([anneal(shop, 9, **limit).stopped for limit in [{"max_evaluations": 5}, {"time_limit": 1e-9}, {"target": 0.1}]],
          ["max_evaluations", "time_limit", "target"])

for kind in ["pcg", "knuth"]:
    r = rng(1, kind=kind)
    assert.eq(r.random(), rng(1, kind=kind).random())
    assert.eq(sorted(set([r.randint(-1, 1) for i in range(100)])), [-1, 0, 1])
    assert.lt(abs(sum([r.uniform(2, 4) for i in range(1000)]) / 1000 - 3), 0.1)
    assert.contains("abc", r.choice("abc"))

# The bundled rivals come within 0.5% of the optimum, and keep to the bounds and the budget.
for method in [genetic, tabu, hooke_jeeves]:
    best = search(line(15), 30, method, max_evaluations=20000)
    assert.true(best.throughput > 0.995 * 0.6278856219 and best.evaluations == 20000)
    for budget in [1, 2, 45, 500]:
        bounded = search(line(6), 40, method, lower=[9, 0, 0, 2, 0], upper=[9, 30, 3, 12, 40], max_evaluations=budget)
        assert.eq([bounded.evaluations, bounded.buffers[0]], [budget, 9])

def heedless(problem):
    while True:
        problem.evaluate(problem.start)

assert.eq(search(shop, 9, heedless, max_evaluations=7).evaluations, 7)

for bad, cause in [
    (lambda: anneal(shop, "9"), "anneal: for parameter slots: got string, want int"),
    (lambda: anneal(shop, -1), "slots: got -1"),
    (lambda: anneal(shop, 2.5), "slots: got 2.5"),
    (lambda: anneal(shop, 2, lower=1), "lower: the lower bounds need 3"),
    (lambda: anneal(shop, 9, upper=2), "upper: the upper bounds hold only 6"),
    (lambda: anneal(shop, 9, start=[1, 1, 1]), "start: got an allocation of 3 slots, want 9"),
    (lambda: anneal(shop, 9, steps=0), "steps: got 0"),
    (lambda: anneal(shop, 9, workers=0), "workers: got 0"),
    (lambda: anneal(shop, 9, preset="fast"), "want one of"),
    (lambda: anneal(shop, 9, schedule=lambda s: -1), "schedule: got the temperature -1"),
    (lambda: anneal(shop, 9, schedule=lambda s: "hot"), "schedule: the result of lambda: got string"),
    (lambda: anneal(shop, 9, schedule=[1, -1]), "schedule: got the temperature -1"),
    (lambda: anneal(shop, 9, schedule=adaptive), "call it"),
    (lambda: anneal(shop, 9, move=lambda b, r: [0, 0, 1]), "move: got an allocation of 1 slots, want 9"),
    (lambda: anneal(shop, 9, move=lambda b, r: [4, 5]), "move: got 2 buffers, want 3"),
    (lambda: anneal(shop, 9, move=lambda b, r: None), "move: the result of lambda: got NoneType"),
    (lambda: anneal(shop, 9, on_level=lambda s: 1 // 0), "on_level: floored division by zero"),
    (lambda: anneal(shop, 9, evaluator="exact"), "evaluator: got string"),
    (lambda: anneal(shop, 9, evaluator=lambda l, b: float("nan")), "evaluator: the result of lambda: got nan"),
    (lambda: anneal(shop, 9, objective=lambda e: None), "objective: the result of lambda"),
    (lambda: advise(shop), "slots: missing, and the line has no buffers"),
    (lambda: advise(shop, 9, 0.5), "slots or throughput, not both"),
    (lambda: advise(shop, 9, effort=0), "effort: got 0"),
    (lambda: advise(shop, throughput=0.75), "the bottleneck, station 3"),
    (lambda: exponential(1, 1), "for parameter c"),
    (lambda: enumerate(line(15), 30), "36576848168 allocations .* max_evaluations .* optimize or anneal"),
    (lambda: enumerate(line(10), 14, evaluator=exact), "too many to try with exact"),
    (lambda: min_slots(line([1, 0.8], names=["A", "B"]), 0.9), 'station 1 \\("B"\\), has a rate of 0.8'),
    (lambda: frontier(shop, 1e6), "limited to 100000"),
    (lambda: search(shop, 9, lambda p: p.evaluate([1, 1, 1])), "3 slots, want 9"),
    (lambda: rng().randint(2, 1), "cannot draw"),
]:
    assert.fails(bad, cause)

# Settings can be compared, and so can label a plot's curves.
assert.true(exact(tol=0.1) == exact(tol=0.1) and exact(tol=0.1) != exact(tol=0.2) and adaptive() != logarithmic())
assert.true(observed[0] == observed[0] and observed[0] != observed[1])

# A line's limits hold unless a search is given its own.
limited = shop.replace(min_buffers=[4, 0, 0], max_buffers=[None, 2, 3])
assert.eq([find(limited, 9).buffers for find in SEARCHES + [advise]], [[4, 2, 3]] * 8)
assert.eq([optimize(limited, 9, lower=0).buffers[2], optimize(limited, 9, upper=9).buffers[0], even(limited, 4)], [3, 4, [4, 0, 0]])
assert.fails(lambda: shop.replace(min_buffers=3, max_buffers=2), "min_buffers: buffer 0: the least, 3, is above the most, 2")
assert.fails(lambda: shop.replace(slot_costs=[1, -1, 1]), "slot_costs: buffer 1: got -1")

# A chain that is solved only roughly proves nothing.
assert.true(not enumerate(line(times=[1, 1.02, 0.98, 1.01, 1]), 5, evaluator=exact(tol=0.1)).proven)
