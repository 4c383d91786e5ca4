# The most profitable number of slots.
#
# The prices are made up: each part earns a margin, and each slot and each part
# in the line costs something per unit of time.

load("studylib.star", "figure", "groups", "size", "uneven")

MARGIN = 100
HOLDING = 0.2

shop = uneven(size(8, 20), 3)
solutions = frontier(shop, size(100, 200))

def profit(rent, slots):
    best = solutions[slots]
    return {"profit": MARGIN * best.throughput - HOLDING * best.evaluation.wip - rent * slots}

results = sweep(profit, rent=[0.05, 0.2, 0.5], slots=range(len(solutions)))
figure("profit", results, x="slots", y="profit", by="rent", title="Profit by slots, under decompose")
for rent, part in groups(results, "rent").items():
    row = max(part, key=lambda row: row["profit"])
    print("At a rent of %.2f: %d slots, %s, for a profit of %.2f" % (rent, row["slots"], solutions[row["slots"]].buffers, row["profit"]))
