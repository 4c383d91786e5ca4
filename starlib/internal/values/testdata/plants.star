# The values come from an independent implementation, whose chain and event-by-event simulation agree with each other.

assert = testing()

for shop, throughput, levels in [
    (line(times=[1, 1, 1], feeds=[2, 2, None], buffers=[0, 0]), 0.54545454545, [0, 0]),
    (line(times=[1, 1, 1], feeds=[2, 2, None], buffers=[2, 2]), 0.73199914536, [1.2278327754, 1.2278327754]),
    (line(times=[1, 1, 1], feeds=[1, 2, None], scrap=[0.1, 0.1, 0.1], buffers=[2, 2]), 0.5846398348, [1.0166909641, 0.6074996055]),
    (line(times=[2, 2, 2, 2], feeds=[1, 2, 3, None], pallets=5, buffers=[5, 5, 5]), 0.3125, [0.625, 0.625, 0.625]),
    (line(times=[1.01, 0.87, 0.78, 0.78], feeds=[1, 2, 3, None], scrap=[0, 0, 0, 0.02], mtbf=[60, None, None, None], mttr=[2, None, None, None], pallets=2, buffers=[2, 0, 2]), 0.44868251012, [0.1006016591, 0, 0.0805766826]),
    (line(times=[0.8, 1.16, 0.73, 1.15], feeds=[2, 3, 3, None], scrap=[0, 0, 0.02, 0.2], mtbf=[None, 20, None, 20], mttr=[None, 6, None, 2], pallets=2, buffers=[1, 0, 0]), 0.3150731386, [0.2912519677, 0, 0]),
    (line(times=[0.74, 0.9, 0.83, 1.07, 1.15], feeds=[1, 2, 3, 4, None], scrap=[0, 0.2, 0, 0.2, 0.2], mtbf=[None, 20, None, None, 60], mttr=[None, 2, None, None, 2], buffers=[1, 0, 2, 1]), 0.35514379304, [0.7816221872, 0, 0.6829448758, 0.2543258215]),
    (line(times=[0.8, 1.0, 1.01, 0.95], feeds=[1, 2, 3, None], scrap=[0, 0.1, 0.2, 0], mtbf=[None, 20, None, 20], mttr=[None, 6, None, 6], buffers=[2, 0, 0]), 0.35340766458, [1.8089355099, 0, 0]),
    (line(times=[0.95, 1.05, 1.0, 0.85], feeds=[1, 2, 3, None], scrap=[0, 0.02, 0, 0.1], mtbf=[60, 20, None, 60], mttr=[2, 2, None, 6], buffers=[0, 0, 2]), 0.45426202784, [0, 0, 0.3000449421]),
    (line(times=[0.76, 0.89, 0.75, 0.78, 1.0], feeds=[1, 2, 3, 4, None], scrap=[0.2, 0.2, 0.2, 0, 0], mtbf=[None, 60, None, 60, 60], mttr=[None, 6, None, 6, 6], buffers=[2, 0, 2, 0]), 0.44457821425, [1.352213016, 0, 0.5443345738, 0]),
    (line(times=[1.14, 1.15, 0.73, 0.73, 0.71], feeds=[1, 4, 3, 4, None], scrap=[0, 0, 0.2, 0, 0.1], mtbf=[None, None, None, None, 60], mttr=[None, None, None, None, 2], buffers=[0, 2, 2, 0]), 0.50989525795, [0, 0.4728524564, 1.718396514, 0]),
    (line(times=[0.9, 0.79, 0.94, 0.7, 1.19], feeds=[1, 3, 3, 4, None], scrap=[0.02, 0, 0.02, 0, 0], mtbf=[None, None, None, None, 60], mttr=[None, None, None, None, 2], pallets=2, buffers=[1, 0, 0, 0]), 0.41346368745, [0.0978357571, 0, 0, 0]),
    (line(times=[0.74, 0.93, 0.82], feeds=[1, 2, None], scrap=[0.02, 0, 0.2], pallets=2, buffers=[0, 1]), 0.47812906323, [0, 0.1604196041]),
    (line(times=[0.96, 0.86, 0.77], feeds=[1, 2, None], scrap=[0, 0, 0.02], buffers=[1, 0]), 0.70152551929, [0.6204390758, 0]),
    (line(times=[1.18, 0.86, 0.92, 0.98], feeds=[2, 2, 3, None], mtbf=[None, None, None, 60], mttr=[None, None, None, 2], pallets=2, buffers=[1, 0, 0]), 0.45580377237, [0.2281865395, 0, 0]),
    (line(times=[0.81, 0.81, 0.81], feeds=[1, 2, None], mtbf=[60, 60, None], mttr=[6, 6, None], pallets=2, buffers=[2, 2]), 0.56391416357, [0.1939882518, 0.1508847818]),
]:
    e = exact(shop)
    assert.lt(max([abs(got - want) for got, want in zip([e.throughput] + e.levels, [throughput] + levels)]), 1e-8)

for shop, throughput, standard_error in [
    (line(times=[gamma(1, 0), gamma(4, 0), gamma(1, 0)], feeds=[1, 2, None], batch=[1, 4, 1], buffers=[0, 0]), 0.4, 0),
    (line(times=[gamma(1, 0), gamma(1, 0)], feeds=[1, None], transit=[6], buffers=[3]), 0.5, 0),
    (line(times=[gamma(1, 0), gamma(1, 0)], feeds=[1, None], buffers=[0], stops=[[stop(10, parts=40)], []]), 0.8, 0),
    (line(times=[gamma(3.48, 0), gamma(0.9, 0.3), gamma(6.54, 0.3), samples([0.648, 0.756, 0.864, 0.972, 2.16]), 0.84], feeds=[2, 2, 3, 4, None], machines=[1, 1, 2, 1, 1], batch=[3, 1, 3, 1, 1], scrap=[0.1, 0, 0.2, 0, 0], mtbf=[20, 60, None, None, None], mttr=[6, 6, None, None, None], transit=[0, 0, 0, 2], pallets=11, buffers=[1, 3, 1, 5], stops=[[], [], [], [], [stop(8, parts=60)]]), 0.371637, 0.000203),
    (line(times=[0.91, 1.14, 0.79, gamma(2.1, 0), samples([4.104, 4.788, 5.472, 6.156, 13.68]), 2.73, gamma(1.01, 0)], feeds=[1, 2, 3, 5, 5, 6, None], machines=[1, 1, 1, 2, 2, 1, 1], batch=[1, 1, 1, 1, 3, 3, 1], scrap=[0, 0, 0, 0.1, 0, 0, 0], mtbf=[None, 20, None, None, None, None, None], mttr=[None, 2, None, None, None, None, None], transit=[0, 0.5, 0.5, 0, 2, 0], pallets=10, buffers=[0, 2, 1, 1, 4, 5], stops=[[], [], [], [stop(8, parts=60)], [stop(1.5, mtbf=25)], [], []]), 0.479606, 0.000244),
    (line(times=[samples([0.486, 0.567, 0.648, 0.729, 1.62]), 2.14, 2.25, gamma(0.87, 0.3), 1.08], feeds=[4, 2, 3, 4, None], machines=[1, 2, 3, 1, 1], scrap=[0, 0.1, 0, 0, 0.1], mtbf=[None, None, 20, 60, None], mttr=[None, None, 2, 6, None], pallets=2, buffers=[3, 4, 5, 1], stops=[[stop(gamma(4, 0.3), mtbf=70)], [], [], [], [stop(1.5, mtbf=25)]]), 0.583694, 0.00033),
    (line(times=[samples([1.272, 1.484, 1.696, 1.908, 4.24]), gamma(6.84, 0), 2.37, 1.02, gamma(10.8, 0), 6.78, gamma(1.58, 0.3), gamma(1.15, 0.3), gamma(0.93, 0)], feeds=[8, 2, 5, 4, 5, 6, 7, 8, None], machines=[2, 3, 1, 1, 3, 2, 2, 1, 1], batch=[1, 3, 3, 1, 3, 3, 1, 1, 1], scrap=[0.1, 0.2, 0, 0.1, 0, 0.2, 0, 0.02, 0.02], mtbf=[60, 60, None, None, None, 20, None, None, 20], mttr=[2, 2, None, None, None, 6, None, None, 2], transit=[0, 0, 0, 0, 2, 0, 0, 0], buffers=[3, 5, 1, 1, 1, 2, 0, 0], stops=[[stop(gamma(4, 0.3), mtbf=70)], [stop(gamma(4, 0.3), mtbf=70)], [], [stop(gamma(4, 0.3), mtbf=70)], [], [], [], [], [stop(1.5, mtbf=25)]]), 0.288743, 0.000174),
    (line(times=[0.78, 0.93, gamma(0.76, 0.3), samples([0.702, 0.819, 0.936, 1.053, 2.34]), gamma(0.93, 0.3), 1.42, samples([3.708, 4.326, 4.944, 5.562, 12.36]), 2.97, 0.8], feeds=[1, 2, 7, 4, 5, 6, 7, 8, None], machines=[1, 1, 1, 1, 1, 2, 2, 1, 1], batch=[1, 1, 1, 1, 1, 1, 3, 3, 1], scrap=[0.02, 0.1, 0, 0.2, 0, 0, 0.2, 0.1, 0], mtbf=[None, None, None, None, None, 20, None, None, None], mttr=[None, None, None, None, None, 2, None, None, None], transit=[0, 0, 0, 0, 0, 0, 2, 0], buffers=[5, 3, 0, 5, 5, 0, 2, 2], stops=[[stop(gamma(4, 0.3), mtbf=70)], [], [], [], [], [], [], [], [stop(1.5, mtbf=25)]]), 0.412453, 0.000196),
    (line(times=[gamma(0.85, 0), gamma(1.06, 0), gamma(3.15, 0), gamma(2.22, 0.3), gamma(0.95, 0), gamma(2.61, 0.3), 1.09, gamma(1.74, 0.3)], feeds=[5, 2, 3, 5, 6, 6, 7, None], machines=[1, 1, 1, 3, 1, 3, 1, 2], batch=[1, 1, 3, 1, 1, 1, 1, 1], mtbf=[20, 60, None, None, None, 60, None, None], mttr=[2, 6, None, None, None, 2, None, None], transit=[0, 0, 0.5, 0, 0.5, 2, 0.5], buffers=[0, 5, 3, 1, 4, 3, 1], stops=[[], [stop(8, parts=60)], [], [], [], [], [], []]), 0.714189, 0.000323),
    (line(times=[samples([0.498, 0.581, 0.664, 0.747, 1.66]), gamma(1.0, 0.3), 1.96, 0.82, gamma(0.8, 0.3), 0.79, 2.61, samples([0.876, 1.022, 1.168, 1.314, 2.92]), 1.46], feeds=[5, 2, 3, 4, 5, 8, 7, 8, None], machines=[1, 1, 2, 1, 1, 1, 1, 2, 2], batch=[1, 1, 1, 1, 1, 1, 3, 1, 1], scrap=[0, 0.02, 0, 0, 0, 0, 0, 0, 0], mtbf=[None, 60, None, None, 60, None, 20, 20, None], mttr=[None, 2, None, None, 2, None, 6, 2, None], transit=[0.5, 0, 0, 0, 0, 0, 0, 0], pallets=5, buffers=[1, 0, 2, 2, 0, 5, 5, 4], stops=[[], [], [], [], [], [stop(8, parts=60)], [], [], [stop(1.5, mtbf=25)]]), 0.633922, 0.000355),
    (line(times=[0.78, samples([1.728, 2.016, 2.304, 2.592, 5.76]), gamma(0.72, 0.3)], feeds=[1, 2, None], machines=[1, 3, 1], pallets=3, buffers=[5, 4], stops=[[stop(1.5, mtbf=25)], [], [stop(gamma(4, 0.3), mtbf=70)]]), 0.603309, 0.000175),
    (line(times=[1.0, gamma(0.71, 0), gamma(1.06, 0), gamma(1.03, 0), gamma(0.87, 0.3), samples([2.844, 3.318, 3.792, 4.266, 9.48]), gamma(2.82, 0.3)], feeds=[1, 6, 3, 4, 6, 6, None], machines=[1, 1, 1, 1, 1, 2, 1], batch=[1, 1, 1, 1, 1, 3, 3], scrap=[0, 0, 0, 0.02, 0, 0, 0.2], mtbf=[None, None, 20, None, None, None, 60], mttr=[None, None, 6, None, None, None, 2], transit=[0.5, 0.5, 0, 0, 0, 0], buffers=[5, 1, 5, 0, 1, 3], stops=[[stop(8, parts=60)], [stop(1.5, mtbf=25)], [], [], [], [stop(gamma(4, 0.3), mtbf=70)], []]), 0.501896, 0.0003),
    (line(times=[gamma(1.09, 0), 3.51, gamma(0.93, 0.3)], feeds=[1, 2, None], batch=[1, 3, 1], scrap=[0, 0, 0.2], transit=[2, 0], buffers=[2, 5], stops=[[], [stop(gamma(4, 0.3), mtbf=70)], []]), 0.405715, 0.000308),
    (line(times=[2.28, gamma(2.73, 0), gamma(1.11, 0)], feeds=[1, 2, None], machines=[2, 3, 1], mtbf=[60, None, None], mttr=[2, None, None], transit=[0, 2], pallets=2, buffers=[0, 1], stops=[[], [stop(gamma(4, 0.3), mtbf=70)], []]), 0.23374, 4.4e-05),
    (line(times=[gamma(2.3, 0.3), 3.21, gamma(2.34, 0), gamma(0.87, 0), 3.12, 4.74, gamma(2.76, 0.3), 7.2], feeds=[2, 2, 3, 6, 5, 6, 7, None], machines=[2, 3, 2, 1, 3, 2, 3, 3], batch=[1, 1, 1, 1, 1, 3, 1, 3], mtbf=[60, None, None, 20, None, None, None, None], mttr=[2, None, None, 6, None, None, None, None], transit=[0, 0, 2, 2, 0, 0, 0.5], pallets=6, buffers=[1, 0, 4, 5, 1, 2, 5]), 0.252607, 0.0001),
    (line(times=[1.62, gamma(1.09, 0.3), gamma(0.91, 0), gamma(2.4, 0), 0.76, 6.66, 2.06, 2.55], feeds=[1, 4, 3, 4, 5, 6, 7, None], machines=[2, 1, 1, 2, 1, 2, 2, 3], batch=[1, 1, 1, 1, 1, 3, 1, 1], mtbf=[None, None, None, None, 60, None, None, None], mttr=[None, None, None, None, 6, None, None, None], transit=[0, 2, 0, 2, 0, 2, 0], buffers=[3, 2, 1, 3, 4, 5, 4], stops=[[], [stop(1.5, mtbf=25)], [], [], [], [], [stop(gamma(4, 0.3), mtbf=70)], []]), 0.636461, 0.000452),
    (line(times=[gamma(0.92, 0), gamma(2.18, 0.3), 2.7], feeds=[1, 2, None], machines=[1, 2, 3], scrap=[0, 0.1, 0], mtbf=[None, None, 20], mttr=[None, None, 2], buffers=[0, 4], stops=[[stop(gamma(4, 0.3), mtbf=70)], [], []]), 0.719217, 0.000259),
    (line(times=[2.32, gamma(1.14, 0.3), gamma(0.93, 0.3), gamma(1.52, 0.3)], feeds=[1, 3, 3, None], machines=[2, 1, 1, 2], scrap=[0, 0, 0, 0.02], pallets=6, buffers=[4, 1, 3]), 0.732706, 0.000255),
    (line(times=[gamma(1.12, 0.3), gamma(1.05, 0.3), gamma(0.74, 0.3), samples([1.584, 1.848, 2.112, 2.376, 5.28]), gamma(9.72, 0), gamma(3.18, 0), 3.27, 0.87], feeds=[7, 2, 3, 4, 7, 6, 7, None], machines=[1, 1, 1, 1, 3, 3, 3, 1], batch=[1, 1, 1, 3, 3, 1, 1, 1], scrap=[0, 0.02, 0, 0.1, 0.1, 0.1, 0, 0], mtbf=[None, None, None, None, None, None, 60, None], mttr=[None, None, None, None, None, None, 2, None], transit=[2, 0, 0, 0, 0.5, 0, 0], pallets=8, buffers=[1, 4, 4, 5, 5, 2, 5], stops=[[stop(1.5, mtbf=25)], [], [], [], [stop(1.5, mtbf=25)], [stop(1.5, mtbf=25)], [stop(gamma(4, 0.3), mtbf=70)], [stop(1.5, mtbf=25)]]), 0.462233, 7.2e-05),
]:
    e = simulate(shop, parts=500000)
    assert.lt(abs(e.throughput - throughput), 3.5 * math.hypot(standard_error, e.error / 2) + 1e-12)

shop = line(names=["Frame", "Wheel", "Join", "Test"], feeds=["Join", "Join", "Test", None],
            times=[lognormal(50, 0.3), 52, triangular(40, 45, 70), 30], scrap=[0, 0.02, 0, 0.05],
            stops=[[], [stop(600, parts=500)], [stop(45, mtbf=900)], []], pallets=12)
assert.eq([shop.feeds, shop.batch, shop.transit, shop.pallets, shop.stops[1]], [[2, 2, 3, None], [1] * 4, [0] * 3, 12, [stop(600, parts=500)]])
assert.eq([shop.times[0], shop.cv[:2], shop.replace(cv=0).cv[:2], shop.distributions[:2]], [50, [0.3, 1], [0.3, 0], [lognormal(50, 0.3), None]])
assert.true(math.isclose(shop.capacities[1], 0.98 * 0.95 / (52 + 600 / 500)))
assert.eq(shop.replace(feeds=None, scrap=0, stops=None, pallets=None, times=1, cv=1, names=None), line(4))
assert.eq(line(3, feeds=[1, 2, None], batch=1, stops=[[], [], []]).to_dict(), line(3).to_dict())
assert.contains(str(shop), "12 pallets\n  Frame → Join → Test\n  Wheel → (joins Join)\n")
assert.eq(json.decode(json.encode(shop))["stops"][2], ["stop(45.0, mtbf=900.0)"])

# Searches fall back on simulate, and give every conveyor its slot.
loop = line(3, pallets=3, transit=[0.5, 0])
assert.eq([find(loop, 1).evaluator for find in [optimize, anneal, enumerate]], ["simulate"] * 3)
assert.eq([even(loop, 1), count_allocations(loop, 3), [s.slots for s in frontier(loop.replace(pallets=None), 2, evaluator=decompose)]], [[1, 0], 3, [1, 2]])
joined = line(times=[1, 1.2, 0.9], feeds=[2, 2, None], scrap=0.1)
assert.eq([advise(joined, 5).proven, advise(joined, throughput=0.5).buffers], [True, min_slots(joined, 0.5, evaluator=exact).buffers])
assert.eq(optimize(joined, 5, evaluator=lambda l, b: exact(l, b)).buffers, enumerate(joined, 5, evaluator=exact).buffers)
assert.true(math.isclose(decompose(line(2, cv=0, transit=6), 3).throughput, 0.5))
assert.true(math.isclose(decompose(line(times=[1, 4, 1], cv=0, batch=[1, 4, 1]), 0).throughput, 0.4, rel_tol=1e-6))

for bad, cause in [
    (lambda: line(3, feeds=[2, 0, None]), "feeds: station 1: got 0, which points back"),
    (lambda: shop.replace(feeds=["Jion", 2, 3, None]), 'feeds: station 0 \\("Frame"\\): no station is called "Jion" \\(did you mean Join'),
    (lambda: line(3, feeds=[None, 2, None]), "feeds: station 0: got None, so its parts would go nowhere"),
    (lambda: line(3, feeds=[1, 2, 3]), "feeds: station 2: got 3, but it is the last"),
    (lambda: line(3, feeds=[7, 2, None]), "feeds: station 0: got 7, but the last station is 2"),
    (lambda: line(3, feeds=[2, 2]), "feeds: got 2 values, want 3"),
    (lambda: line(3, scrap=[0, 1, 0]), "scrap: station 1: got 1, want a chance"),
    (lambda: line(9, scrap=0.6), "scrap: station 1: only 0.00066 of its parts"),
    (lambda: line(3, batch=[1, 4, 1], pallets=3), "pallets: station 1: got 3, too few to fill its batch of 4 .* at least 4"),
    (lambda: line(3, batch=[1, 4, 4], scrap=[0, 0.1, 0], pallets=6), "at least 7"),
    (lambda: line(3, batch=[2, 3, 1], pallets=3), "at least 4"),
    (lambda: line(3, batch=10001), "batch: station 0: got 10001"),
    (lambda: line(3, transit=[0, 2], buffers=0), "buffers: buffer 1: got no slots, but it has a transit time"),
    (lambda: line(3, transit=-1), "transit: station 0: got -1"),
    (lambda: optimize(loop, 0), "slots: got 0, but each buffer with a transit time"),
    (lambda: optimize(loop, 2, upper=[0, 9]), "upper: buffer 0: got no slots"),
    (lambda: samples([]), "values: got 0 values"),
    (lambda: samples([1, -1]), "values: value 1: got -1"),
    (lambda: samples([0, 0]), "values: the mean time is 0"),
    (lambda: triangular(1, 5, 3), "mode: got 5, which is outside its range"),
    (lambda: uniform(3, 1), "high: got 1, which is below"),
    (lambda: stop(1), "mtbf: missing"),
    (lambda: stop(1, mtbf=1, parts=1), "not both"),
    (lambda: line(2, stops=[[stop(1, parts=1)] * 17, []]), "stops: station 0: got 17 stops"),
    (lambda: line(2, stops=[[3], []]), "stops: station 0: stop 0: got int, want a stop"),
    (lambda: decompose(shop, 1), "feeds make an assembly"),
    (lambda: optimize(loop, 2, evaluator=decompose), "it has pallets"),
    (lambda: exact(line(2, batch=2), 1), "a batch of 2.*use simulate"),
    (lambda: exact(loop, 1), "a transit time.*use simulate"),
    (lambda: exact(shop, 1), "times from lognormal.*use simulate"),
    (lambda: exact(line(2, stops=stop(1, parts=9)), 1), "stops by parts.*use simulate"),
    (lambda: exact(line(2, mtbf=9, mttr=uniform(1, 2)), 1), "an mttr from uniform.*use simulate"),
    (lambda: advise(line(3, pallets=2), throughput=0.6), "with 2 pallets the line makes about 0.[45]"),
]:
    assert.fails(bad, cause)
assert.eq(simulate(line(3, cv=0, batch=[1, 4, 4], pallets=4), 0).error, 0)
