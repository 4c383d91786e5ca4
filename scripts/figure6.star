# The paper's Figure 6: unbalanced lines, and the cure.
#
# Every allocation is judged by the Markov chain, against S(CE, Exact). Rates lie
# within 50% of 1.

load("studylib.star", "figure", "groups", "mean", "shortfall", "size", "uneven")

def losses(stations, slots, seed):
    shop = uneven(stations, seed, spread=0.5)
    optimum = optimize(shop, slots, evaluator=exact).throughput  # what S(CE, Exact) finds

    def loss(evaluator):
        buffers = anneal(shop, slots, preset="classic", evaluator=evaluator, seed=seed).buffers
        return shortfall(exact(shop, buffers).throughput, optimum)

    return {"S(SA, Deco)": loss(decompose), "S(SA, Exact)": loss(exact)}

systems = ["S(SA, Deco)", "S(SA, Exact)"]
results = sweep(losses, stations=[4, 5, 6], slots=size([1, 2, 3, 5, 7, 9], [1, 2, 3, 4, 6, 8, 10, 12, 16, 20]), seed=range(size(4, 10)))
figure("figure6", results, x="slots", y=systems, y_label="% below S(CE, Exact)",
       title="Unbalanced lines of 4 to 6 stations (means, 95% intervals)")
print(table([
    {"slots": slots} | {system + " " + name: summary(part.column(system)) for system in systems for name, summary in [("mean", mean), ("worst", max)]}
    for slots, part in groups(results, "slots").items()
]))
