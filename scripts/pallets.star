# Throughput and lead time by the number of pallets, in a made-up loop.

load("studylib.star", "figure", "size")

loop = line(
    names=["Load", "Press", "Screw", "Glue", "Cure", "Unload"], times=[28, 30, 31, 27, 120, 25], machines=[1, 1, 1, 1, 4, 1],
    cv=0.15, mtbf=[None, 1800, 900, 2400, None, None], mttr=[None, 120, 45, 180, None, None], transit=12, buffers=6, unit="s",
)

def trial(pallets):
    run = simulate(loop.replace(pallets=pallets), precision=size(0.005, 0.001))
    return {"per hour": round(3600 * run.throughput, 1), "lead time (min)": round(run.sojourn / 60, 1)}

results = sweep(trial, pallets=range(4, 33, size(4, 1)))
print(results)
most = max(results.column("per hour"))
enough = [row for row in results if row["per hour"] >= 0.98 * most][0]
print("%d pallets give 98%% of the most, with a lead time of %g min.\n" % (enough["pallets"], enough["lead time (min)"]))
figure("pallets-throughput", results, x="pallets", y="per hour", y_label="good parts per hour", title="Throughput by pallets")
figure("pallets-lead-time", results, x="pallets", y="lead time (min)", title="Lead time by pallets")
