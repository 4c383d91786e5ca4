# A published benchmark: share 20 in rates and 18 slots.
#
# Three stations get whole rates that sum to 20, and two buffers share 18 slots.
# Li, Fan and Hong (arXiv 2303.02951) give the exact throughput of all 3,249 designs.

for find in [enumerate, optimize, anneal]:
    best = find(line(3), 18, evaluator=exact, vary={"rates": pool(20)})
    print("%s tried %d designs. Rates %s, buffers %s: throughput %.9f" % (best.method, best.evaluations, best.line.rates, best.buffers, best.throughput))
