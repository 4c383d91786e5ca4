# Advice for a made-up gearbox plant: unlike lathes, counted assembly and a repair loop.
#
# Its variable plant also suits: starline optimize gearbox.star --output report.html

MINUTE, HOUR = 60, 3600

plant = line([
    station("Saw", 44, cv=0.2, mtbf=2 * HOUR, mttr=6 * MINUTE, gives="Lathes"),
    station("Old lathe", 140, cv=0.2, mtbf=HOUR, mttr=10 * MINUTE, takes="Lathes", gives="Shafts"),
    station("New lathe", 68, cv=0.1, mtbf=3 * HOUR, mttr=8 * MINUTE, takes="Lathes", gives="Shafts"),
    station("Hob", 15, cv=0.1, scrap=0.02, stops=[stop(5 * MINUTE, parts=400)], gives="Gears"),
    station("Assemble", 46, cv=0.35, takes={"Shafts": 1, "Gears": 3}),
    station("Test", 40, cv=0.3, gives={"Pack": 0.88, "Repair": 0.12}),
    station("Repair", 300, gives="Test"),
    station("Pack", 38, cv=0.5),
], buffers=5, unit="s")

def main():
    print(plant)
    best = advise(plant, effort=0.1)
    print("\n{:.1f} per hour, which is {:+.1%}:".format(HOUR * best.throughput, best.gain))
    print(table([{"buffer": name, "today": today, "proposed": slots} for name, today, slots in zip(plant.buffer_names, plant.buffers, best.buffers)]))

main()
