# How far annealing lands from the optimum as lines grow.

load("studylib.star", "figure", "shortfall", "size", "uneven")

def gap(preset, stations):
    shop = uneven(stations, 1)
    found = anneal(shop, 3 * stations, preset=preset)
    return {"evaluations": found.evaluations, "% below": shortfall(found.throughput, optimize(shop, 3 * stations).throughput)}

results = sweep(gap, preset=["classic", "default"], stations=size([10, 20, 40, 60], [10, 25, 50, 100, 200, 400]))
figure("anneal-gap", results, x="stations", y="% below", by="preset",
       y_label="% below the optimum under decompose", title="Rates within 20%, three slots a station")
print(results)
