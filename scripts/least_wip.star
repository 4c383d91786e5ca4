# The least work in process that reaches a throughput.

load("studylib.star", "figure", "size")

shop = line(size(5, 6))

def least_wip(required):
    def objective(e):
        # Any allocation that reaches the throughput beats all that do not.
        return -e.wip if e.throughput >= required else -1000 - (required - e.throughput)

    fewest = min_slots(shop, required, evaluator=exact)

    # More slots can mean less WIP, if they lie where parts seldom wait.
    tries = [anneal(shop, slots, evaluator=exact, objective=objective, steps=15) for slots in range(fewest.slots, fewest.slots + size(3, 8))]
    best = max(tries, key=lambda s: s.objective)
    return {"fewest slots": fewest.buffers, "wip, fewest slots": fewest.evaluation.wip, "leanest": best.buffers, "wip, leanest": best.evaluation.wip}

results = sweep(least_wip, required=size([0.55, 0.6, 0.65], [0.5, 0.55, 0.6, 0.65, 0.7]))
figure("least-wip", results, x="required", y=["wip, fewest slots", "wip, leanest"], x_label="required throughput",
       y_label="work in process", title="Fewest slots against least WIP found")
print(results)
