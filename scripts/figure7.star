# The paper's Figure 7: configurations that searches try.

load("studylib.star", "figure", "groups", "size")

def tried(system, slots):
    if system == "CE":
        return count_allocations(line(9), slots)
    if system == "RE":
        return enumerate(line(9), slots, reduced=True).evaluations
    return anneal(line(9), slots, preset="classic").evaluations

short = sweep(tried, system=["SA", "CE", "RE"], slots=range(1, 31))
figure("figure7-slots", short, x="slots", y="value", by="system", log_y=True,
       y_label="configurations tried", title="9 balanced stations")
counts = {system: part.column("value") for system, part in groups(short, "system").items()}
for rival in ["CE", "RE"]:
    dearer = [slots for slots, (ours, theirs) in enumerate(zip(counts["SA"], counts[rival]), 1) if ours >= theirs]
    print("SA tries as many as %s or more up to %d slots." % (rival, max([0] + dearer)))
print("SA tries %d configurations for 5 slots, and %d for 30.\n" % (counts["SA"][4], counts["SA"][29]))

def long_line(stations):
    evaluations = anneal(line(stations), 3 * stations, preset="classic").evaluations
    return {"per station": evaluations // stations, "tried": evaluations}

long = sweep(long_line, stations=size([10, 20, 40, 60], [10, 25, 50, 100, 200, 300, 400]))
figure("figure7-stations", long, x="stations", y="tried", y_label="configurations tried",
       title="SA with three slots a station")
print(long)
