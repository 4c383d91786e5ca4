# Work and machines with the slots: the bowl of work, and where extra machines go.
#
# A line of single machines does best with less work in its middle.
# Hillier and So (1996) found that extra machines belong together at one end, with much of the work.

load("studylib.star", "figure", "size")

stations = size(4, 5)
work = pool(stations, step=size(0.02, 0.01))

rows = []
for each in size([0, 2], [0, 1, 3]):
    slots = each * (stations - 1)
    best = optimize(line(stations), slots, evaluator=exact, vary={"times": work})
    gain = best.throughput / optimize(line(stations), slots, evaluator=exact).throughput - 1
    print("%d slots: times %s, %.2f%% over equal times" % (slots, best.line.times, 100 * gain))
    rows += [{"slots": slots, "station": i, "time": time} for i, time in enumerate(best.line.times)]
figure("work-bowl", rows, x="station", y="time", by="slots", title="The best times for %d stations, under exact" % stations)

# One more machine for each station, and no slots: first at each station in turn, then wherever the search likes.
def with_machines(machines):
    best = optimize(line(stations, machines=machines), 0, evaluator=exact, vary={"times": work})
    return {"times": best.line.times, "throughput": round(best.throughput, 4)}

together = [[1 + stations * int(i == at) for i in range(stations)] for at in range(stations)]
print(sweep(with_machines, machines=[[2] * stations] + together))
best = optimize(line(stations), 0, evaluator=exact, vary={"times": work, "machines": pool(2 * stations)})
print("The search puts them %s, for %.4f" % (best.line.machines, best.throughput))
