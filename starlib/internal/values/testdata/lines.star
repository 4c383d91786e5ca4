assert = testing()

assert.eq(line(3), line([1, 1, 1]))
assert.eq(line(rates=[2, 4]).times, [0.5, 0.25])
assert.eq(line(times=[49.0, 42.5]).times, [49.0, 42.5])
assert.eq(line(3, rates=2).rates, [2.0, 2.0, 2.0])
assert.eq([line(2.0).stations, line(2).buffers, line(2).names], [2, None, None])

shop = line([1, 0.4], names=["A", "B"], buffers=3, machines=[1, 3], phases=[4, None], mtbf=[None, 30], mttr=10, unit="min")
assert.eq([shop.cv, shop.phases, shop.mtbf, shop.mttr, shop.buffers], [[0.5, 1.0], [4, 1], [None, 30.0], [None, 10.0], [3]])
assert.eq([shop.bottleneck, round(shop.capacities[1], 9)], [1, 0.9])
assert.eq(decompose(shop).buffers, [3])

assert.eq([repr(line(3)), repr(line(2, times=49, machines=2)), repr(line([1, 2], buffers=3))],
          ["line(3)", "line(2, times=49.0, machines=2)", "line([1.0, 2.0], buffers=3)"])
assert.eq(repr(shop), 'line([1.0, 0.4], names=["A", "B"], buffers=3, machines=[1, 3], cv=[0.5, 1.0], mtbf=[None, 30.0], mttr=[None, 10.0], unit="min")')

# A line is immutable, and replace changes only what it is told to.
shop.rates[0] = 9
assert.eq(shop.rates, [1.0, 0.4])
assert.eq(shop.replace(), shop)
assert.eq(shop.replace(times=2).rates, [0.5, 0.5])
assert.eq(shop.replace(cv=0.3).phases, [None, None])
assert.eq(shop.replace(mtbf=None).mttr, [None, None])
assert.eq(shop.replace(mttr=1).mtbf, [None, 30.0])
assert.eq(shop.replace(buffers=None).buffers, None)
assert.eq(shop.replace(machines=1).names, ["A", "B"])

for bad, cause in [
    (lambda: line([1, 0]), "line: for parameter rates: station 1: got 0, want a positive"),
    (lambda: line([1, -1]), "rates: station 1: got -1"),
    (lambda: line([1, float("nan")]), "rates: station 1: got nan"),
    (lambda: line(times=[1, math.inf]), "times: station 1: got inf"),
    (lambda: line([1, "2"]), "got string, want a number"),
    (lambda: line(1), "at least two stations"),
    (lambda: line([1]), "at least two stations"),
    (lambda: line(1e12), "at most 100000"),
    (lambda: line(2.5), "whole number"),
    (lambda: line(), "missing argument"),
    (lambda: line([1, 1], times=[1, 1]), "not both"),
    (lambda: line(3, machines=[1, 2]), "machines: got 2 values, want 3"),
    (lambda: line(2, machines=0), "machines: got 0"),
    (lambda: line(2, names="ab"), "list of 2 names"),
    (lambda: line(2, cv=-1), "cv: station 0"),
    (lambda: line(2, cv=0.3, phases=2), "contradict"),
    (lambda: line(2, mtbf=5), "needs an mttr"),
    (lambda: line(2, mttr=5), "needs an mtbf"),
    (lambda: line(2, mtbf=0, mttr=1), "mtbf: got 0"),
    (lambda: shop.replace(mtbf=5), "station 0 has an mtbf"),
    (lambda: shop.replace(machine=2), "did you mean machines"),
    (lambda: shop.replace(3), "want keywords"),
    (lambda: read_line("absent.csv"), "absent.csv"),
]:
    assert.fails(bad, cause)
