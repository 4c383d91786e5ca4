assert = testing()

def near(got, want, tolerance=0.01):
    assert.true(abs(got - want) <= tolerance * abs(want), "got %r, want %r" % (got, want))

def rough(plant, buffers=None):
    return simulate(plant, buffers, parts=100000)

def shop(**keywords):
    return line([
        station("Saw", 40, gives="Lathes"),
        station("Old lathe", 120, takes="Lathes", gives="Test"),
        station("New lathe", 60, takes="Lathes", gives="Test"),
        station("Test", 30, gives={"Pack": 0.9, "Repair": 0.1}),
        station("Repair", 200, gives="Test"),
        station("Pack", 35),
    ], **keywords)

def names_and_attributes():
    plant = shop(buffers={"Lathes": 4, "Test": 3, "Pack": 2, "Repair": 1})
    assert.eq(plant.buffer_names, ["Lathes", "Test", "Pack", "Repair"])
    assert.eq(plant.takes, [None, "Lathes", "Lathes", "Test", "Repair", "Pack"])
    assert.eq(plant.gives, ["Lathes", "Test", "Test", {"Pack": 0.9, "Repair": 0.1}, "Test", None])
    assert.eq(plant.replace(takes=plant.takes, gives=plant.gives, pieces=plant.pieces), plant)
    assert.eq(plant.replace(buffers={"Pack": 7}).buffers, [4, 3, 7, 1])
    assert.eq(rough(plant, {"Test": 0}).buffers, [4, 0, 2, 1])
    assert.eq(shop(transit={"Pack": 5}, buffers={"Test": 2}).buffers, [0, 2, 1, 0])
    assert.eq(shop(max_buffers={"Pack": 2}, slot_costs={"Test": 5}).slot_costs, [1, 5, 1, 1])
    assert.eq(even(plant, 9, upper={"Lathes": 0}), [0, 3, 3, 3])
    for got, want in zip(plant.capacities, [1 / 40, 1 / 40, 1 / 40, 0.9 / 30, 9 / 200, 1 / 35]):
        near(got, want, 1e-12)

    # Buffers keep their slots when the routes change.
    direct = plant.replace(gives=["Lathes", "Test", "Test", {"Repair": 0.1, "Pack": 0.9}, "Test", None])
    assert.eq((direct.buffer_names[2], direct.buffers), ("Repair", [4, 3, 1, 2]))

    series = line([station("A", 1), station("B", 2, gives="C"), station("C", 1, takes="C")], buffers=2)
    assert.eq(series, line(times=[1, 2, 1], names=["A", "B", "C"], buffers=2))
    named = line([station("A", 1, gives="x"), station("B", 2, gives="y"), station("C", 1, takes=["x", "y"])], buffers=2)
    assert.eq(exact(named).throughput, exact(line(times=[1, 2, 1], feeds=[2, 2, None]), 2).throughput)
    assert.eq(repr(station("A", 1, cv=0, gives=None)), 'station("A", 1.0, cv=0.0, gives=None)')

def routes():
    def steady(name, time, **keywords):
        return station(name, time, cv=0, **keywords)

    # The taker that is listed first gets all that it can take.
    pair = line([steady("In", 2, gives="b"), steady("First", 1, takes="b", gives=None), steady("Second", 1, takes="b")], buffers=1)
    assert.eq(simulate(pair).busy, [1, 0.5, 0])

    # So does the first buffer on a tie, and the givers take turns.
    choice = line([steady("In", 2, gives=["A", "B"]), steady("A", 1, gives=None), steady("B", 1)], buffers=1)
    assert.eq(simulate(choice).busy, [1, 0.5, 0])
    merge = line([steady("A", 1, gives="Out"), steady("B", 1, gives="Out"), steady("Out", 2)], buffers=0)
    assert.eq(simulate(merge).busy, [0.25, 0.25, 1])

    wheels = line([steady("Frame", 3, gives="f"), steady("Wheel", 1, gives="w"), steady("Bike", 2, takes={"f": 1, "w": 4})], buffers=3)
    near(simulate(wheels).throughput, 1 / 4, 1e-9)
    near(rough(line([station("Cut", 1, pieces=3, scrap=0.2), station("Out", 0.01)], buffers=9)).throughput, 2.4)
    near(rough(line([station("Weld", 1, rework=0.2), station("Out", 0.01)], buffers=9)).throughput, 0.8)

    # A returning part enters a buffer without slots, so the loop cannot lock.
    loop = line([station("In", 0.01), station("Test", 1, gives={None: 0.5, "Test": 0.5})], buffers=0)
    near(rough(loop).throughput, 0.5)

def people():
    out = station("Out", 1e-6, cv=0)

    # Three machines, one fitter: 0, 1, 2 and 3 are down in the ratio 1 : 3r : 6r² : 6r³.
    r = 0.25
    mills = line([station("Mill", 1, machines=3, stops=stop(5, mtbf=20, crew="Fitters")), out], crews={"Fitters": 1}, buffers=3)
    e, total = simulate(mills, parts=600000), 1 + 3 * r + 6 * r * r + 6 * r * r * r
    near(e.throughput, (3 + 6 * r + 6 * r * r) / total)
    near(e.crews["Fitters"], 1 - 1 / total, 0.02)
    near(e.waiting[0], (6 * r * r + 12 * r * r * r) / total / 3, 0.04)

    # One worker does both stations' work in turn.
    cell = line([station("A", 2, operators="Ann"), station("B", 3, operators="Ann")], crews={"Ann": 1}, buffers=2)
    near(rough(cell).throughput, 1 / 5)
    assert.fails(lambda: advise(cell, throughput=0.21), 'the bottleneck is the crew "Ann"')
    best = improvements(cell, effort=0.03)[0]
    assert.eq((best["change"], best["name"], best["station"]), ("crew", "Ann", None))
    near(1 + best["gain"], exact(line(times=[2, 3]), 2).throughput * 5, 0.02)

def time_and_products():
    out = station("Out", 1e-6, cv=0)
    week = [stop(8, every=24, start=16), stop(48, every=168, start=120)]
    e = simulate(line([station("Press", 0.25, cv=0, stops=week), out], buffers=1))
    near(e.throughput, 80 * 4 / 168, 1e-9)
    near(e.resting[0], 88 / 168, 1e-9)
    assert.eq(outputs(line([station("Press", 0.25, cv=0, stops=week), out], buffers=1), 24, periods=8), [64] * 5 + [0, 0, 64])

    # A failure by the clock also strikes a machine that waits.
    starved = line([station("Slow", 10), station("Idle", 0.01, stops=stop(1, mtbf=weibull(4, 2), clock=True))], buffers=9)
    near(simulate(starved, parts=20000).down[1], 0.2, 0.02)

    mill = station("Mill", {"A": 50, "B": 80}, cv=0, stops=stop(30, switch=True))
    lots = line([mill, out], mix=["A", "A", "B"], buffers=1)
    near(lots.times[0], 60, 1e-12)
    shared = line([mill, station("P", 40, takes="P", gives=None), station("Q", 40, takes="P")], mix=lots.mix)
    near(shared.capacities[0], 1 / 80, 1e-12)
    near(simulate(lots).products["A"], 2 / 240, 1e-9)
    near(rough(lots.replace(mix={"A": 0.5, "B": 0.5})).throughput, 1 / 80)

def without_chance():
    def steady(name, time, **keywords):
        return station(name, time, cv=0, **keywords)

    # Each slot between the two lunches brings one more part in 480, up to 30. The others bring nothing.
    lunches = [steady(name, 1, stops=stop(30, every=480, start=start)) for name, start in [("A", 240), ("B", 300)]]
    plant = line(lunches + [steady("C", 0.9), steady("D", 0.9)], buffers=10)
    assert.eq(advise(plant, effort=0.1).buffers, [30, 0, 0])
    changing = line(times=[1, 1, 0.5, 0.5], cv=0, stops=[stop(60, parts=500), stop(30, parts=250), None, None], buffers=10)
    assert.eq(advise(changing, throughput=500 / 560, effort=0.1).buffers, [60, 0, 0])
    shifts = line(times=[1, 1, 0.5, 0.5], cv=0, stops=[stop(500, every=1000), stop(500, every=1000, start=500), None, None], buffers=100)
    assert.eq(advise(shifts, effort=0.3).buffers, [300, 0, 0])

    service = stop(gamma(10, 0), mtbf=gamma(90, 0), clock=True)
    for cv in [0, 0.1]:
        near(rough(line([station("A", 1, cv=cv, stops=[service, service]), steady("B", 0.1)], buffers=1)).throughput, 0.9, 0.002)

    # These breaks come to overlap only one time in eight.
    e = rough(line([steady("A", 30, stops=[stop(1800, every=28800), stop(3600, every=28801)]), steady("B", 1)], buffers=5))
    assert.true(abs(e.throughput - 15 / 16 * (1 - 3600 / 28801) / 30) < 1.5 * e.error)

def faults():
    def plant(*stations, **keywords):
        return lambda: simulate(line(list(stations), buffers=2, **keywords), parts=1000)

    a, b = station("A", 1), station("B", 1)
    for call, want in [
        (plant(station("A", 1, gives="Lathe"), station("B", 1, takes="Lathes")), r'no station takes from "Lathe" \(did you mean Lathes\?\)'),
        (plant(station("A", 1, gives={"B": 0.5, None: 0.4}), b), "add up to 0.9"),
        (plant(station("A", 1, gives=None), station("B", 1, takes="X")), r'"B"\): no part reaches it'),
        (plant(station("A", 1, gives=None), station("B", 1, gives="B")), r'"B"\): no part reaches it'),
        (plant(a, station("B", 1, gives="B")), "no part can leave"),
        (plant(station("A", 1, gives=["B", None]), station("B", 1, gives="B")), "can never leave"),
        (plant(a, station("B", 1, pieces=3, gives={"B": 0.5, None: 0.5})), "multiply"),
        (plant(station("A", 1, pieces=2), b, pallets=3), "cannot share a pallet"),
        (plant(station("A", 1, operators="Fiters"), b, crews={"Fitters": 1}), r'no crew "Fiters" \(did you mean Fitters'),
        (plant(station("A", {"X": 1}), b), "no mix"),
        (plant(station("A", {"X": 1}), b, mix=["X", "Y"]), 'no time for the product "Y"'),
        (plant(station("A", {"X": 1, "Z": 1}), b, mix=["X"]), "no such product"),
        (plant(station("A", 1, stops=stop(1, switch=True)), b), "no mix"),
        (plant(station("A", 1, stops=stop(9.9999999, every=10)), b), "10,000 times for each part"),
        (lambda: station("A", 1, manual=0.3), "give operators too"),
        (lambda: stop(8, every=8), "never ends"),
        (plant(station("A", 1, stops=[stop(5, every=8), stop(5, every=8, start=4)]), b), "never end"),
        (lambda: exact(shop(), 1), "a shared buffer.*exact does not hold"),
        (lambda: decompose(line(2, rework=0.1), 1), "has rework, which decompose"),
        (lambda: decompose(line(2, stops=stop(1, every=9)), 1), "a stop with every"),
        (lambda: simulate(shop(), {"Lathe": 1}), "did you mean Lathes"),
    ]:
        assert.fails(call, want)

def standstills():
    def reassembly(**keywords):
        return line([
            station("Split", 1, pieces={"Lid": 1, "Box": 1}), station("Lid", 1, gives="lids", **keywords),
            station("Box", 1, gives="boxes"), station("Join", 1, takes=["lids", "boxes"]),
        ])

    assert.fails(lambda: simulate(reassembly(scrap=1e-9), 50), 'standstill: "Join".*"lids"')
    oven, brief = reassembly(batch=8), simulate(parts=200)
    assert.fails(lambda: simulate(oven, 1), 'standstill: "Join" waits for a part from "lids".*waits for room in "Box"')
    for best in [advise(oven, 8, effort=0.03), enumerate(oven, 6, evaluator=brief), enumerate(oven, 7, True, evaluator=brief), anneal(oven, 6, evaluator=brief, steps=3)]:
        assert.true(best.throughput > 0.3 and best.buffers[1] + best.buffers[3] >= 6)
    assert.eq([best.throughput > 0 for best in frontier(oven, 6, evaluator=brief)], [False] * 6 + [True])
    assert.fails(lambda: advise(oven, 2, effort=0.01), "no allocation of 2 slots that was tried runs")
    assert.true(advise(oven, throughput=0.3, effort=0.02).slots >= 6)

def searches():
    plant = shop(buffers=2)
    best = enumerate(plant, 5, evaluator=simulate(parts=5000))
    for other in [advise(plant, 5, effort=0.04), anneal(plant, 5, evaluator=simulate(parts=5000)), advise(plant, budget=5, effort=0.04)]:
        assert.true(not other.proven)
        near(rough(plant, other.buffers).throughput, rough(plant, best.buffers).throughput)
    assert.true("Lathes" in [row["name"] for row in improvements(plant, effort=0.02) if row["change"] == "slot"])

    # Slots before the slow machine only take the operator from the quick one.
    rivals = line([
        station("Quick", 1, operators="Op", gives=None), station("Feed", 5, operators="Op"), station("Slow", 8),
    ], crews={"Op": 1})
    assert.true(rough(rivals, 0).throughput > 1.1 * rough(rivals, 10).throughput)
    assert.eq(advise(rivals, budget=10, effort=0.02).buffers, [0])

[test() for test in [names_and_attributes, routes, people, time_and_products, without_chance, faults, standstills, searches]]
