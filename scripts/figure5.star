# The paper's Figure 5: annealing against enumeration.

load("studylib.star", "figure", "groups", "shortfall", "size")

SYSTEMS = {
    "S(SA, Deco)": lambda shop, slots: anneal(shop, slots, preset="classic"),
    "S(CE, Deco)": lambda shop, slots: enumerate(shop, slots),
    "S(CE, Exact)": lambda shop, slots: optimize(shop, slots, evaluator=exact),  # the same optimum, sooner
    "S(RE, Deco)": lambda shop, slots: enumerate(shop, slots, reduced=True),
}

def compare(stations, most_slots, rivals):
    def solve(system, slots):
        return SYSTEMS[system](line(stations), slots)

    results = sweep(solve, system=["S(SA, Deco)"] + rivals, slots=range(most_slots + 1))
    figure("figure5-%d" % stations, results, x="slots", y="throughput", by="system",
           title="%d balanced stations" % stations)

    by_system = groups(results, "system")
    annealed = by_system["S(SA, Deco)"]
    for rival in rivals:
        pairs = zip(annealed, by_system[rival])
        gaps = [shortfall(ours["throughput"], theirs["throughput"]) for ours, theirs in pairs]
        print("S(SA, Deco) reports %.3f%% to %.3f%% less than %s." % (min(gaps), max(gaps), rival))
        if "Exact" in rival:
            losses = [shortfall(exact(line(stations), ours["buffers"]).throughput, theirs["throughput"]) for ours, theirs in pairs]
            print("  Its allocations, evaluated exactly, lose up to %.2f%%." % max(losses))
    print()

compare(9, size(8, 12), ["S(CE, Deco)", "S(CE, Exact)"])
compare(15, size(14, 30), ["S(RE, Deco)"])
