assert = testing()

# A saved table comes back, from each type of file.
rows = table([
    {"name": "=Säge|1", "n": 3, "x": 1.125, "ok": True, "buffers": [1, 2], "at": "2026-03-02T06:00:12.5+01:00", "id": "007"},
    {"name": "a, \"b\"", "n": -40000000000, "x": 1e-300, "ok": False, "buffers": [], "at": None, "id": "12"},
])
for kind in ["csv", "md", "json", "xlsx"]:
    rows.save("rows." + kind)
    again = read_table("rows." + kind)
    assert.eq([again.column(c) for c in rows.columns if c != "at"], [rows.column(c) for c in rows.columns if c != "at"])
    assert.eq(again.column("at"), [time.parse_time("2026-03-02T05:00:12.5Z"), None])
    again.save("twice." + kind)
    assert.eq(read_table("twice." + kind).column("at"), again.column("at"))

assert.fails(lambda: read_table("rows.csv", dates="first"), "day first")
assert.fails(lambda: read_table("absent.csv"), "absent.csv")

# Doubt.
shop = line(times=[1, 1.1, 0.9], names=["A", "B", "C"], buffers=[0, 4])
doubt = sensitivity(shop, [3, 1], spread={"times": [0, 0.1, 0], "cv": 0}, effort=0.1)
assert.true(doubt.low < exact(shop, [3, 1]).throughput / exact(shop).throughput - 1 and doubt.low < doubt.high and doubt.chance == 1)
assert.eq(list(doubt.inputs), [{"station": 1, "name": "B", "input": "times", "share": 1.0}])
assert.eq(json.decode(json.encode(doubt))["high"], doubt.high)
assert.eq([sensitivity(shop, [0, 4], effort=0.01).to_dict()[key] for key in ["low", "high", "chance"]], [0, 0, 0])
assert.fails(lambda: sensitivity(shop, 1, spread={"time": 0.1}), "did you mean times")
assert.fails(lambda: sensitivity(shop, 1, spread=[0.1, 0.1]), "want one, or 3")
assert.fails(lambda: sensitivity(line(3), 1), "against")
