assert = testing()

used, unused = [10, 20], [1]
slots = [0, 1, 2]

def helper(i):
    return used[i]

def case(i, n):
    return {"sum": helper(i) + n, "best": optimize(line(3), n).buffers}

t = sweep(case, i=range(2), n=slots)
assert.eq(t.columns, ["i", "n", "sum", "best"])
assert.eq(t.column("sum"), [10, 11, 12, 20, 21, 22])
assert.eq([len(t), t[-1], len(t[1:3])], [6, {"i": 1, "n": 2, "sum": 22, "best": [1, 1]}, 2])
assert.eq(t, sweep(case, workers=1, i=range(2), n=slots))
assert.eq(t, table(list(t)))

# Only what the function can reach is frozen.
unused.append(2)
slots.append(3)
assert.fails(lambda: used.append(30), "frozen")
log, shared = [], rng(1)
assert.fails(lambda: sweep(lambda i: log.append(i), i=[1]), "case i=1: .*frozen")
assert.fails(lambda: sweep(lambda i: shared.random(), i=[1]), "make one inside the function")

# A recursive closure can be swept, on its own and inside a list.
def make():
    def count(i):
        return count(i - 1) + 1 if i else 0

    return count

listed = [make()]
assert.eq(sweep(make(), i=range(4)).column("value"), [0, 1, 2, 3])
assert.eq(sweep(lambda i: listed[0](i), i=range(4)).column("value"), [0, 1, 2, 3])

# Results of each kind, and columns that are named twice.
solved = sweep(lambda slots, method: optimize(line(3), slots), slots=[2], method=["mine", "optimize"])
assert.eq([solved.columns[:4], solved.column("result_method")], [["slots", "method", "buffers", "throughput"], ["optimize", "optimize"]])
assert.eq(sweep(lambda n, result_n: {"n": 2}, n=[1], result_n=[50])[0], {"n": 1, "result_n": 50, "result_result_n": 2})
assert.eq(round(sweep(lambda b: exact(line(2), b), b=[1])[0]["throughput"], 9), 0.75)
assert.eq(sweep(lambda a: len(sweep(lambda b: b, b=range(a))), a=[0, 3]).column("value"), [0, 3])
assert.eq(table([{"a": 1}, {"b": 2.5}])[1], {"a": None, "b": 2.5})
assert.eq(str(table([{"name": "a", "x": 1 / 3}, {"name": "long", "x": 20}])), "name         x\na     0.333333\nlong        20")

for bad, cause in [
    (lambda: sweep(lambda k, s: 1 // k, k=[1, 0], s=["a"]), 'case k=0, s="a": floored division by zero'),
    (lambda: sweep(lambda k: None, k=[1]), "want a dict, a number"),
    (lambda: sweep(lambda k: {"x": [float("nan")]}, k=[1]), "got nan"),
    (lambda: sweep(lambda k: k, k=5), "for parameter k: got int, want a list"),
    (lambda: sweep(lambda k: k), "grid is missing"),
    (lambda: sweep(lambda a, b: a, a=range(1e6), b=range(1e6)), "1000000000000 cases, over the limit of 1000000"),
    (lambda: t.save("t.doc"), 'unknown file type ".doc"'),
    (lambda: t.save("absent/t.csv"), "cannot write absent/t.csv"),
    (lambda: plot(t, x="n", y="some"), 'for parameter y: there is no column "some" \\(did you mean sum'),
    (lambda: plot(t, x="m"), "for parameter x: there is no column"),
    (lambda: plot(t, x="n", y="best"), "want None or a number"),
    (lambda: plot(t, save="t.gif"), "use .png, .svg or .pdf"),
    (lambda: plot(t, save="absent/t.png"), "cannot write"),
    (lambda: plot([{"x": 1, "y": 0}], log_y=True), "positive values"),
    (lambda: plot(sweep(lambda f: 1, f=[make(), make()]), x="value", y="value", by="f"), "two different values"),
    (lambda: plot([]), "no rows"),
    (lambda: plot(optimize(line(3), 2), kind="trace"), "no trace"),
]:
    assert.fails(bad, cause)
