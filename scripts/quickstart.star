# Place 14 slots in a six-station line, and check the answer.

shop = line(
    [1.27, 1.21, 0.70, 0.83, 1.25, 0.98],  # parts per minute
    names=["Saw", "Turn", "Mill", "Drill", "Wash", "Pack"],
)
slots = 14

best = optimize(shop, slots)
print(best)

# The search used the fast approximation. The Markov chain gives the true figures.
split = even(shop, slots)
before = exact(shop, split).throughput
after = exact(shop, best.buffers).throughput
print()
print("Exact check")
print("  even split  %-16s  throughput %.6f" % (split, before))
print("  allocation  %-16s  throughput %.6f" % (best.buffers, after))
print("  gain over the even split: {:+.1%}".format(after / before - 1))
