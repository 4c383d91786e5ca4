# Cooling schedules compared, two of them written here.
#
# All start from an even split with the same budget, so the schedule is what differs.

load("studylib.star", "figure", "ranking", "shortfall", "size", "uneven")

stations = size(100, 200)
slots = 3 * stations
hot = 0.03 / stations  # about what moving one slot changes

def linear(state):
    """Cool in a straight line to zero."""
    return hot * (1 - state.level / 49) if state.level < 50 else None

def reheat(state):
    """Cool quickly, and start again whenever the best has stalled."""
    if state.level == 50:
        return None
    if state.level == 0 or state.stalled % 12 == 11:
        return hot / 2
    return state.temperature * 0.7

SCHEDULES = {
    "default": None,
    "exponential": exponential(hot, 0.9),
    "logarithmic": logarithmic(hot),
    "adaptive": adaptive(),
    "linear": linear,
    "reheat": reheat,
    "greedy": [0] * 50,
}

def trial(schedule, seed):
    shop = uneven(stations, seed)
    found = anneal(shop, slots, schedule=SCHEDULES[schedule], start=even(shop, slots),
                   seed=seed, max_evaluations=400 * stations)
    return {"below": shortfall(found.throughput, optimize(shop, slots).throughput), "evaluations": found.evaluations}

results = sweep(trial, schedule=SCHEDULES.keys(), seed=range(size(6, 30)))
figure("schedules", results, x="schedule", y="below", y_label="% below the optimum under decompose",
       title="Cooling schedules on %d uneven stations" % stations)
print(ranking(results, "schedule"))
