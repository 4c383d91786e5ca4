assert = testing()

# Two equal stations with one slot: the chain is uniform on four states.
for evaluator in [decompose, exact]:
    e = evaluator(line(2), 1)
    got = [e.throughput, e.wip, e.sojourn] + e.levels + e.busy + e.blocked + e.starved + e.down
    assert.eq([round(x, 8) for x in got], [0.75, 2.25, 3.0, 0.5, 0.75, 0.75, 0.25, 0, 0, 0.25, 0, 0])
    assert.eq(json.decode(json.encode(e)), e.to_dict())

assert.eq([decompose(line(2), 1).error, decompose(line(2), 1).states, exact(line(2), [1e0]).states], [None, None, 4])
assert.lt(exact(line(4), 2).error, 1e-9)
assert.eq(exact(tol=1e-3)(line(4), 2).error, exact(line(4), 2, tol=1e-3).error)

run = simulate(line(2), 1, parts=1e5)
assert.eq([run.parts, run.method], [100000, "simulate"])
assert.lt(abs(run.throughput - 0.75), 2 * run.error)
assert.ne(simulate(line(2), 1, parts=1e5, seed=1).throughput, run.throughput)

assert.contains(str(exact(line(2), 1)), "0.75 by exact")
assert.contains(str(optimize(line(3), 2)), "Proven optimal under decompose (an approximation)")
long = str(optimize(line(400), 1200)).split("\n")
assert.true(len(long) < 25 and max([len(list(row.codepoints())) for row in long]) <= 80)

for bad, cause in [
    (lambda: decompose(line(3), [1]), "decompose: for parameter buffers: got 1 values, want 2"),
    (lambda: decompose(line(3), [1, -1]), "buffer 1: got -1 slots"),
    (lambda: decompose(line(3), [1, 0.5]), "buffer 1: got 0.5, want a whole number"),
    (lambda: decompose(line(3), 1e30), "too large"),
    (lambda: decompose(line(3)), "no buffers of its own"),
    (lambda: decompose([1, 1], 1), "got list, want a line"),
    (lambda: exact(), "missing argument for line"),
    (lambda: exact(line(3), 1, tol=0), "for parameter tol"),
    (lambda: exact(line(20), 3), "states, over the limit of 5000000; raise max_states, or use decompose"),
    (lambda: exact(line(3), 1, max_states=14), "15 states"),
    (lambda: exact(line(3, cv=0.3), 1), "use simulate"),
    (lambda: simulate(line(3), 1, parts=0), "for parameter parts"),
]:
    assert.fails(bad, cause)
