assert = testing()

# A user's move and schedule work on a dict, and what the move leaves out stays.
seen = []

def move(design, random):
    machines = design["machines"]
    machines[random.randint(0, 2)] -= 1
    machines[random.randint(0, 2)] += 1
    return {"machines": machines}

def schedule(state):
    seen.append(state.design)
    return 0.01 if state.level < 5 else None

start, machines = {"buffers": [2, 1], "machines": [3, 1, 1]}, {"machines": pool(5)}
best = anneal(line([1, 0.3, 1]), 3, evaluator=exact, vary=machines, start=start, move=move, schedule=schedule, steps=30)
assert.eq(seen[0], start)
assert.eq([best.line.machines, best.buffers], [[1, 3, 1], [2, 1]])
assert.eq(best.throughput, exact(best.line).throughput)

for find in [anneal, optimize, enumerate]:
    for evaluator in [decompose, simulate(parts=2000), lambda l, b: exact(l, b).throughput]:
        best = find(line([1, 0.2, 1]), 1, evaluator=evaluator, vary=machines)
        assert.eq(best.design["machines"], [1, 3, 1])
        assert.true(not (best.proven and (find == anneal or best.evaluator == "simulate")))
    assert.eq(find(line(3), 1, vary={"times": pool(3, step=0.1, lower=0.5)}, objective=lambda e: e.line.times[2]).line.times, [0.5, 0.5, 2.0])

assert.fails(lambda: anneal(line(3), 1, vary={"machines": pool(2)}), "the total is 2, but within their bounds 3 stations take 3")
assert.fails(lambda: anneal(line(3), 1, vary={"rates": pool(6), "times": pool(6)}), "rates or times, not both")
assert.fails(lambda: anneal(line(3), 1, vary={"cv": pool(3)}), "only machines, rates and times")
assert.fails(lambda: anneal(line(3), 3, vary=machines, start={"machines": [2, 2, 2]}), "the machines add up to 6, not to 5")
assert.fails(lambda: pool(1, step=0.3), "a multiple of the step")

# Options are laid over each other, unless they set the same thing.
shop = line(times=[1, 2, 1], names=["Saw", "Turn", "Pack"], cv=0.1, operators=["Cutters", None, "Packers"],
            crews={"Cutters": 1, "Packers": 1}, buffers=2, max_buffers=2)

def buy(*options):
    return advise(shop, spend=100, options=options, effort=0.01)

best = buy(option("A", 10, "Turn", machines=2), option("B", 10, 1, time=1.5))
assert.eq([best.chosen, best.cost, best.line.machines, best.line.times], [["A", "B"], 20, [1, 2, 1], [1, 1.5, 1]])
assert.eq(buy(option("A", 10, "Turn", machines=1, time=1.5), option("B", 10, "Turn", machines=2)).chosen, ["B"])
assert.eq(buy(option("A", 10, "Turn", time=1.5), option("B", 10, times=[1, 1.2, 1])).chosen, ["B"])
best = buy(option("All", 10, machines=[2, 4, 2]), option("C", 10, crews={"Cutters": 2}), option("P", 10, crews={"Packers": 2}))
assert.eq([best.chosen, best.line.crews], [["All", "C", "P"], {"Cutters": 2, "Packers": 2}])
assert.true(1.9 < best.throughput and best.throughput <= 2 and abs(best.baseline.throughput - 0.5) < 0.005)
assert.eq([buy().chosen, buy().cost, buy().gain], [[], 0, 0])

# More floor space lifts a limit, and its slots cost extra.
best = advise(line(2, buffers=1, max_buffers=1, slot_costs=5), spend=30, options=[option("Annex", 10, max_buffers=9)], effort=0.01)
assert.eq([best.chosen, best.buffers, best.cost], [["Annex"], [5], 30])

assert.fails(lambda: buy(option("A", 1, "Trun", machines=2)), '"A": no station is called "Trun".*Turn')
assert.fails(lambda: buy(option("A", 1, 3, machines=2)), '"A": got the station 3')
assert.fails(lambda: buy(option("A", 1, "Turn", machine=2)), '"A": station has no keyword machine.*machines')
assert.fails(lambda: buy(option("A", 1, time=2)), '"A": time is a keyword of station')
assert.fails(lambda: buy(option("A", 1, "Turn", scrap=1.5)), '"A": for parameter scrap')
assert.fails(lambda: buy(option("A", 1, "Turn", mtbf=50)), '"A": .*needs an mttr')
assert.fails(lambda: buy(option("A", -1, "Turn", machines=2)), '"A": got a cost of -1')
assert.fails(lambda: buy(option("A", 1, 0, cv=0), option("A", 1, 1, cv=0)), '"A": each needs a name of its own')
assert.fails(lambda: advise(shop, options=[]), "give spend or throughput")
assert.fails(lambda: advise(shop, 4, spend=1), "only one of")
