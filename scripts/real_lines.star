# The decomposition's optimum, S(SA, Simulate) and advise, judged by the true line.
#
# The lines are made up, with short and long repairs side by side, and five slots a buffer.

load("studylib.star", "figure", "groups", "mean", "size", "unreliable")

METHODS = {
    "advise": lambda shop, slots: advise(shop, slots, effort=size(0.2, 1)).buffers,
    "S(SA, Simulate)": lambda shop, slots: anneal(shop, slots, evaluator=simulate, max_evaluations=size(300, None)).buffers,
    "decompose": lambda shop, slots: optimize(shop, slots, evaluator=decompose).buffers,
    "even split": even,
}

def trial(stations, seed, method):
    shop = unreliable(stations, seed)
    began = time.now()
    buffers = METHODS[method](shop, 5 * (stations - 1))
    seconds = (time.now() - began) / time.second

    # One seed that no search has seen gives all methods the same random numbers.
    return {"true": simulate(shop, buffers, seed=1000, parts=size(1e6, 1e7)).throughput, "seconds": seconds}

results = sweep(trial, stations=size([10, 20], [10, 20, 30, 50]), seed=range(size(2, 3)), method=METHODS.keys())

def below_the_best(row):
    best = max([other["true"] for other in results if (other["stations"], other["seed"]) == (row["stations"], row["seed"])])
    return dict(row, below=100 * (1 - row["true"] / best))

rows = [below_the_best(row) for row in results]
print(table([{
    "method": method,
    "mean % below": round(mean(part.column("below")), 2),
    "worst": round(max(part.column("below")), 2),
    "seconds": round(mean(part.column("seconds")), 2),
} for method, part in groups(rows, "method").items()]))
print("below: the true throughput against the best of the four on the same line.\n")
means = [{"stations": stations, "method": method, "below": mean(cell.column("below"))}
         for stations, part in groups(rows, "stations").items() for method, cell in groups(part, "method").items()]
figure("real-lines", means, x="stations", y="below", by="method", y_label="mean % below the best, by simulation", title="Allocations on unreliable lines")
