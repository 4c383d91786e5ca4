# A published benchmark: share 20 in rates and 18 slots.
#
# Three stations get whole rates that sum to 20, and two buffers share 18 slots.
# Li, Fan and Hong (arXiv 2303.02951) give the exact throughput of all 3,249 designs.

designs = [[a, b, 20 - a - b] for a in range(1, 19) for b in range(1, 20 - a)]
results = sweep(lambda rates: enumerate(line(rates), 18, evaluator=exact), rates=designs)
best = max(results.column("throughput"))

print("Tried %d designs. The best, with its mirror image:" % sum(results.column("evaluations")))
for row in results:
    if math.isclose(row["throughput"], best):
        print("  rates %s, buffers %s: throughput %.9f" % (row["rates"], row["buffers"], row["throughput"]))
