# All the searches, by their distance from the optimum.

load("searches.star", "genetic", "hooke_jeeves", "tabu")
load("studylib.star", "figure", "ranking", "shortfall", "size", "uneven")

stations = size(40, 100)
slots = 3 * stations

def scripted(method):
    return lambda shop, **limits: search(shop, slots, method, **limits)

SEARCHES = {
    "anneal": lambda shop, **limits: anneal(shop, slots, **limits),
    "even start": lambda shop, **limits: anneal(shop, slots, start=even(shop, slots), **limits),
    "classic": lambda shop, **limits: anneal(shop, slots, preset="classic", **limits),
    "genetic": scripted(genetic),
    "tabu": scripted(tabu),
    "hooke_jeeves": scripted(hooke_jeeves),
}

def trial(method, seed):
    shop = uneven(stations, seed)
    found = SEARCHES[method](shop, seed=seed, max_evaluations=400 * stations)
    return {"below": shortfall(found.throughput, optimize(shop, slots).throughput), "evaluations": found.evaluations}

results = sweep(trial, method=SEARCHES.keys(), seed=range(size(5, 20)))
print(ranking(results, "method"))
print("even start: the default anneal, without its own start.\n")

# With this budget the classic preset is still hot, and would dwarf the others.
figure("rivals", [row for row in results if row["method"] != "classic"], x="method", y="below",
       y_label="% below the optimum under decompose", title="Searches on %d uneven stations" % stations)
