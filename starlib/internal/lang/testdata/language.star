assert = testing()

# Control flow at the top level, reassignment, recursion and sets.
n = 0
while n < 3:
    n += 1
for i in range(2):
    if i:
        n *= 2
assert.eq(n, 6)

def factorial(k):
    return k * factorial(k - 1) if k else 1

assert.eq(factorial(20), 2432902008176640000)
assert.eq(len(set([1, 1, 2])), 2)

# A global may hold a function that refers to itself, and a list that holds itself.
def outer():
    def inner(k):
        return inner(k - 1) if k else "done"

    return inner

recursive = outer()
assert.eq(recursive(3), "done")
loop = [1]
loop.append(loop)
assert.eq(str(loop), "[1, [...]]")

# Formats work when they are held in variables.
spec = "%8.4f"
assert.eq(spec % 0.5, "  0.5000")
spec %= 2
assert.eq(spec, "  2.0000")
method = "{:>6.1f}".format
assert.eq(method(2.25), "   2.2")
assert.eq("{0.buffers[1]}".format(decompose(line(3), [1, 2])), "2")
assert.eq([7 % 4, -7 % 4, 7.5 % 2], [3, 1, 1.5])
assert.fails(lambda: "%d %d" % 1, "not enough arguments")
assert.fails(lambda: "%d" % (1, 2), "too many arguments")
assert.fails(lambda: "%.2f" % "a", "requires a number")
assert.fails(lambda: "{:d}".format(1.5), "unknown format code")
assert.fails(lambda: "{".format(), "malformed field")

# These values are Python's.
assert.eq([round(0.5), round(1.5), round(-2.5), round(7)], [0, 2, -2, 7])
assert.eq([type(round(1.2)), type(round(1.2, 0))], ["int", "float"])
assert.eq([round(2.675, 2), round(0.125, 2), round(1250, -2), round(-1350, -2), round(1251.0, -2)], [2.67, 0.12, 1200, -1400, 1300.0])
assert.eq([pow(2, 100), pow(2, -1), pow(4, 0.5), pow(3, 4, 5)], [1 << 100, 0.5, 2.0, 1])
assert.fails(lambda: pow(-8, 0.5), "not a real number")
assert.fails(lambda: pow(0, -1), "negative power")
assert.eq([sum([]), sum([True, 2]), sum([[1]], []), sum(range(4), 0.5)], [0, 3, [1], 6.5])
assert.eq(enumerate(["a", "b"]), [(0, "a"), (1, "b")])
assert.eq(enumerate(["a"], 1), [(1, "a")])
assert.eq(enumerate(["a"], start=5), [(5, "a")])
assert.fails(lambda: enumerate([1.0, 1.0], 3, reduced=True), "write line")
assert.eq([math.log10(1000), math.isclose(1, 1 + 1e-10), math.isclose(1, math.inf)], [3.0, True, False])
assert.eq(json.decode(json.encode({"a": [1, "[["]})), {"a": [1, "[["]})
assert.true((time.now() - time.now()).seconds <= 0)

# An augmented assignment evaluates its target once.
a, q = [10, 10], [0, 1]
a[q[0]] *= q.pop(0) + 2
assert.eq(a, [20, 10])

def formatted(depth):
    texts, order = ["%.2f", "%s"], [1, 0]
    (texts[order.pop()]) %= formatted(depth - 1) if depth else 1
    return float(texts[0]) + 1

assert.eq(formatted(2), 4.0)
lists = [[[1], [2]], [[3], [4]]]
lists[0][lists[0][0][0]] *= len(lists.pop(0))
assert.eq(lists, [[[3], [4]]])

# catch.
assert.eq(catch(int, "12"), (12, None))
assert.eq(catch(lambda fn, x: fn + x, 1, x=2), (3, None))
assert.eq(catch(lambda fn: fn, fn=2), (2, None))
assert.eq(catch(lambda: 1 // 0), (None, "floored division by zero"))
assert.contains(catch(min_slots, line([1, 0.8]), 0.9)[1], "min_slots: for parameter throughput: no buffers can reach 0.9")
assert.eq(sweep(lambda x: {"ok": catch(min_slots, line(2), x)[1] == None}, x=[0.5, 2]).column("ok"), [True, False])
assert.fails(lambda: catch(3), "for parameter fn: got int, want a function")

def stubborn(problem):
    while True:
        catch(problem.evaluate, problem.start)

assert.eq(search(line(3), 2, stubborn, max_evaluations=7).evaluations, 7)
