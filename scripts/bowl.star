# The bowl: balanced lines want more slots in the middle.

load("studylib.star", "figure", "size")

stations = size(11, 21)
rows = []
for each in [2, 5, 10, 20]:
    best = optimize(line(stations), each * (stations - 1))
    rows += [{"mean slots": each, "buffer": i, "slots": slots} for i, slots in enumerate(best.buffers)]
figure("bowl", rows, x="buffer", y="slots", by="mean slots",
       title="Optimal allocations for %d balanced stations, under decompose" % stations)

# The decomposition is an approximation, so see whether the Markov chain agrees.
short = line(5)

def both(slots):
    true, approximate = optimize(short, slots, evaluator=exact), optimize(short, slots)
    gain = true.throughput / exact(short, even(short, slots)).throughput - 1
    return {"exact": true.buffers, "decompose": approximate.buffers, "% over even": round(100 * gain, 3)}

print(sweep(both, slots=[each * (short.stations - 1) for each in size([2, 5, 8], [2, 4, 6, 8, 10])]))
