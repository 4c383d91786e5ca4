# The paper's S(G, E): each search G with each evaluator E.

shop = line([1.1, 0.9, 1.0, 1.2, 0.8, 1.0])
slots = 7

SEARCHES = {
    "CE": lambda evaluator: enumerate(shop, slots, evaluator=evaluator),
    "RE": lambda evaluator: enumerate(shop, slots, reduced=True, evaluator=evaluator),
    "SA": lambda evaluator: anneal(shop, slots, evaluator=evaluator),
}
EVALUATORS = {"Exact": exact, "Deco": decompose}

def closed_loop(G, E):
    best = SEARCHES[G](EVALUATORS[E])
    return {
        "buffers": best.buffers,
        "claimed": best.throughput,
        "true": exact(shop, best.buffers).throughput,
        "evaluations": best.evaluations,
    }

print("%d slots on %r: %d allocations" % (slots, shop, count_allocations(shop, slots)))
print(sweep(closed_loop, G=SEARCHES.keys(), E=EVALUATORS.keys()))
print("claimed: the throughput under E; true: under the Markov chain")
