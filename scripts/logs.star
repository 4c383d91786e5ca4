# Library: fit a line's times and stops to what a log recorded.
#
# docs/logs.md says how each figure is found, and why.

_HAND_OVER = 0.05  # the percentile of the gaps between two visits that is no waiting
_SILENCE = 20  # usual visits without any event, from which the line may have paused
_NIGHT = 4 * 3600  # seconds
_FEW_STOPS = 20
_LONG = 5  # usual visits, from which one holds a stop
_SECONDS = {"ms": 0.001, "s": 1, "sec": 1, "min": 60, "h": 3600, "d": 86400}

def fit_times(line, rows, *, station, start, end, night=None):
    """Return the line with the measured times of the stations that the rows name.

    rows has one to each part and station; station, start and end name its columns.
    end is when the work was done. A station's times become samples, each with the
    hand-over to the next part. They include its stops, so its own are taken away.
    night is the shortest silence of the whole log that is no stop, by default 4 hours.
    """
    visits, counts = _intervals(line, rows, station, start, end)
    pauses = _pauses(line, visits, _night(line, night))
    fits = {i: _cycles(line, i, _without(spans, pauses)) for i, spans in visits.items()}
    first = min([fit["spans"][0][0] for fit in fits.values()])
    middle = (first + max([fit["spans"][-1][1] for fit in fits.values()])) / 2

    summary = []
    for i, fit in fits.items():
        times, early = fit["times"], _before(fit["spans"], middle)
        summary.append({
            "station": _label(line, i),
            "visits": len(times),
            "left out": counts[i]["open"] + counts[i]["twice"],
            "hand-over": _round(fit["hand-over"]),
            "mean": _round(_mean(times)),
            "cv": round(_deviation(times) / _mean(times), 2),
            "first half": _round(_mean(times[:early])),
            "second half": _round(_mean(times[early:])),
        })
        _check_visits(_label(line, i), fit, early)
    print(table(summary))
    if pauses:
        print("The whole line paused %d times, for %.4g in all. That is no stop, and was taken out." % (len(pauses), sum([b - a for a, b in pauses])))
    _check_blocking(line, fits)
    _compare_halves(line, fits, middle)
    return _with_times(line, {i: fit["times"] for i, fit in fits.items()})

def fit_stops(line, rows, *, station, start, end, working, night=None):
    """Return the line with the measured mtbf and mttr of the stations that the rows name.

    rows has one to each stop; station, start and end name its columns. working is the
    time that a station's machines worked in all: one for every station, a list, a dict by
    name, or a column that repeats it. The repairs become samples.
    night is the shortest time that most stations stand together in a night, by default 4 hours.
    """
    stops, counts = _intervals(line, rows, station, start, end)
    worked, night = _working(line, rows, station, working, stops), _night(line, night)
    nights = _together(stops, night)
    mtbf, mttr = _given(line.mtbf, line.uptimes), _given(line.mttr, line.repairs)
    summary = []
    for i, spans in stops.items():
        name = _label(line, i)
        spans = _outside(_merged(spans) if line.machines[i] == 1 else spans, nights)
        repairs = [_less_breaks(line, i, b - a) for a, b in spans]
        if not any(repairs):
            warn("%s has no stop with a length outside the nights, so it keeps its own" % name)
            continue
        count = len(spans) + counts[i]["open"]
        mtbf[i], mttr[i] = worked[i] / count, samples(repairs)
        early = _before(spans, (spans[0][0] + spans[-1][1]) / 2)
        summary.append({
            "station": name,
            "stops": count,
            "without an end": counts[i]["open"],
            "mtbf": _round(mtbf[i]),
            "mttr": _round(_mean(repairs)),
            "first half": "%d of %s" % (early, _round(_mean(repairs[:early]))),
            "second half": "%d of %s" % (len(spans) - early, _round(_mean(repairs[early:]))),
        })
        _check_stops(line, i, repairs, early, night)
    print(table(summary))
    if nights:
        print("Most stations stood together %d times. Those are nights, and were taken out." % len(nights))
    return line.replace(mtbf=mtbf, mttr=mttr)

# Reading the rows

def _column(rows, name):
    if type(rows) == "table":
        return rows.column(name)
    if rows and name not in rows[0]:
        fail("there is no column %r; the columns are %s" % (name, ", ".join(rows[0].keys())))
    return [row.get(name) for row in rows]

def _unit(line):
    if line.unit not in _SECONDS:
        fail('the log has clock times, so the line needs a unit, as in line(..., unit="s")')
    return _SECONDS[line.unit]

def _number(line, value, name):
    """Return a time in the line's unit, or None for a blank."""
    kind = type(value)
    if kind == "time.time":
        return (value.unix + value.nanosecond / 1e9) / _unit(line)
    if kind == "time.duration":
        return value.seconds / _unit(line)
    if kind == "int" or kind == "float":
        return float(value)
    if value != None and value != "":
        fail("%s: got %r, want a number or a time value, as read_table gives them" % (name, value))
    return None

def _index(line, name):
    """Return the station that a cell names. Only a line without names is indexed."""
    if type(name) == "float" and name == int(name):
        name = int(name)
    names = line.names or [str(i) for i in range(line.stations)]
    found = [i for i in range(line.stations) if names[i] == str(name)]
    if len(found) != 1:
        fail("the rows name the station %r, but the line's stations are %s" % (name, ", ".join([str(n) for n in names])))
    return found[0]

def _label(line, i):
    return line.names[i] if line.names and line.names[i] else "station %d" % i

def _intervals(line, rows, station, start, end):
    """Return each station's rows in order as (start, end), and how many had no end or came twice."""
    names, starts, ends = [_column(rows, name) for name in [station, start, end]]
    if len(set([type(x) == "time.time" for x in starts + ends if x != None and x != ""])) > 1:
        fail("%s and %s must both hold clock times, or both numbers" % (start, end))
    indexes = {name: _index(line, name) for name in set(names)}
    spans = {i: [] for i in sorted(indexes.values())}
    counts = {i: {"open": 0, "twice": 0} for i in spans}
    backwards = 0
    for name, a, b in zip(names, starts, ends):
        a, b = _number(line, a, start), _number(line, b, end)
        if a == None or b == None or b < a:
            counts[indexes[name]]["open"] += 1
            backwards += 1 if a != None and b != None else 0
        else:
            spans[indexes[name]].append((a, b))
    if backwards:
        warn("%d rows end before they start, and were read as having no end" % backwards)
    for i, own in spans.items():
        # Only several machines can begin and end together; a batch is one visit.
        spans[i] = sorted(set(own) if line.machines[i] == 1 or line.batch[i] > 1 else own)
        counts[i]["twice"] = len(own) - len(spans[i]) if line.batch[i] == 1 else 0
        if not own:
            warn("no row of %s has a start and an end, so it is not fitted" % _label(line, i))
            spans.pop(i)
    if not spans:
        fail("no row has a start and an end")
    return spans, counts

def _working(line, rows, station, working, stops):
    """Return the working time of each station that has stops."""
    given = {}
    if type(working) == "string":
        for name, value in set(zip(_column(rows, station), _column(rows, working))):
            if value != None and given.setdefault(_index(line, name), value) != value:
                fail("working: the column %s differs between the rows of %r; want the station's whole working time" % (working, name))
    elif type(working) == "dict":
        given = {_index(line, name): value for name, value in working.items()}
    elif type(working) in ["list", "tuple"]:
        if len(working) != line.stations:
            fail("working: got %d times, want %d, one for each station" % (len(working), line.stations))
        given = dict(zip(range(line.stations), working))
    else:
        given = {i: working for i in stops}
    worked = {i: _number(line, given.get(i), "working") for i in stops}
    for i, time_worked in worked.items():
        if time_worked == None or time_worked <= 0:
            fail("working: want a positive time for %s" % _label(line, i))
    return worked

# Nights and breaks

def _night(line, night):
    if night != None:
        return _number(line, night, "night")
    return _NIGHT / _SECONDS[line.unit] if line.unit in _SECONDS else math.inf

def _breaks(line, i):
    return [s for s in line.stops[i] if s.every]

def _pauses(line, visits, night):
    """Return the long silences of a log that no one station's stop explains.

    In such a stop the others finish their parts. In a pause most are cut off, or none works.
    """
    usual = max([_percentile([b - a for a, b in spans], 0.5) for spans in visits.values()])
    lengths = [s.time for i in visits for s in _breaks(line, i)]
    events = sorted([t for spans in visits.values() for span in spans for t in span])
    silences = [(a, b) for a, b in zip(events, events[1:]) if b - a > _SILENCE * usual]
    working = {silence: 0 for silence in silences}
    for spans in visits.values():
        long = [span for span in spans if span[1] - span[0] > _SILENCE * usual]
        for silence in set([s for a, b in long for s in silences[_before(silences, a):_before(silences, b)]]):
            working[silence] += 1
    return [
        (a, b)
        for (a, b), stations in working.items()
        if b - a >= night or stations == 0 or stations > max(len(visits) / 2, 1) or any([0 <= b - a - x and b - a - x <= 2 * usual for x in lengths])
    ]

def _without(spans, pauses):
    """Return spans on a clock that stands still in the pauses."""
    if not pauses:
        return spans
    passed = [0]
    for a, b in pauses:
        passed.append(passed[-1] + b - a)
    return [(a - passed[_before(pauses, a)], b - passed[_before(pauses, b)]) for a, b in spans]

def _merged(spans):
    """Join the spans that overlap."""
    merged = []
    for a, b in spans:
        if merged and a < merged[-1][1]:
            merged[-1] = (merged[-1][0], max(b, merged[-1][1]))
        else:
            merged.append((a, b))
    return merged

def _together(stops, night):
    """Return the spans of at least a night in which most stations stand."""
    changes = sorted([change for spans in stops.values() for a, b in _merged(spans) for change in [(a, 1), (b, -1)]])
    found, standing = [], 0
    for (a, change), (b, _) in zip(changes, changes[1:]):
        standing += change
        if standing > max(len(stops) / 2, 1):
            found.append((found.pop()[0] if found and found[-1][1] == a else a, b))
    return [(a, b) for a, b in found if b - a >= night]

def _outside(spans, nights):
    """Shorten spans by the nights in them, and drop those that were little else."""
    kept = []
    for a, b in spans:
        asleep = sum([max(min(b, y) - max(a, x), 0) for x, y in nights[max(_before(nights, a) - 1, 0):_before(nights, b)]])
        if asleep == 0 or b - a - asleep > 0.01 * asleep:
            kept.append((a, b - asleep))
    return kept

def _less_breaks(line, i, length):
    """Return a stop's length less the breaks of half a period or more that it must have held."""
    for s in _breaks(line, i):
        if s.time >= s.every / 2 and length >= s.time:
            length -= s.time * (1 + (length - s.time) // s.every)
    return length

# Times

def _cycles(line, i, spans):
    """Return a station's times, with the hand-over. A visit cannot begin before a machine is free."""
    machines, ends = line.machines[i], sorted([b for a, b in spans])
    gaps = [spans[n][0] - ends[n - machines] for n in range(machines, len(spans))]
    hand_over = _percentile([max(gap, 0) for gap in gaps], _HAND_OVER) if gaps else 0
    times = [max(b - a + min(gap, 0), 0) + hand_over for (a, b), gap in zip(spans, [0] * machines + gaps)]
    if not any(times):
        fail("every visit to %s ends when it starts; the clock is too coarse" % _label(line, i))
    return {"spans": spans, "gaps": gaps, "hand-over": hand_over, "times": times}

def _given(means, distributions):
    return [d or mean for mean, d in zip(means, distributions)]

def _with_times(line, times):
    """Return the line with samples for some stations, and without their stops and rework, which those hold."""

    def unless_fitted(values, otherwise):
        return [otherwise(i) if i in times else value for i, value in zip(range(line.stations), values)]

    def sampled(i):
        return samples(times[i][::1 + (len(times[i]) - 1) // 1000000])

    return line.replace(
        times=unless_fitted(_given(_given(line.times, line.distributions), line.product_times), sampled),
        mtbf=unless_fitted(_given(line.mtbf, line.uptimes), lambda i: None),
        mttr=unless_fitted(_given(line.mttr, line.repairs), lambda i: None),
        stops=unless_fitted(line.stops, lambda i: _breaks(line, i)),
        rework=unless_fitted(line.rework, lambda i: 0),
    )

# Checks

def _check_visits(name, fit, early):
    times, usual = fit["times"], _percentile(fit["times"], 0.5)
    long = [x for x in times if x > _LONG * usual]
    overlapping = len([gap for gap in fit["gaps"] if gap < -0.05 * usual])
    if len(times) < 30:
        warn("%s has only %d visits, so its times are rough" % (name, len(times)))
    if len(long) < _FEW_STOPS and sum(long) > 0.01 * sum(times):
        warn("few stops: %d long visits hold %.0f%% of the time of %s, so that share is rough; log for longer" % (len(long), 100 * sum(long) / sum(times), name))
    if overlapping > 0.02 * len(times):
        warn("%d visits to %s overlap, and were cut to begin when a machine was free; check its machines and its batch" % (overlapping, name))
    _check_drift("the time of " + name, times, early)

def _check_stops(line, i, repairs, early, night):
    name, count = _label(line, i), len(repairs)
    if count < _FEW_STOPS:
        warn("few stops: %s has %d, so its mtbf and mttr may each be %.0f%% off" % (name, count, 100 / math.sqrt(count)))
    if max(repairs) >= night:
        warn("the longest stop of %s, %.4g, may hold a night; if so, shorten its row, or give the line its breaks" % (name, max(repairs)))
    if str(line.distributions[i]).startswith("samples"):
        warn("the times of %s are samples; if they came from visits they hold its stops, which then count twice" % name)
    if abs(2 * early - count) > 3 * math.sqrt(count):
        warn("drift: %s has %d stops in the first half of the log, and %d in the second" % (name, early, count - early))
    _check_drift("the repair time of " + name, repairs, early)

def _check_drift(what, values, early):
    """Warn if the halves differ by over 3%, and by three standard errors."""
    a, b = values[:early], values[early:]
    if len(a) > 4 and len(b) > 4:
        noise = math.hypot(_deviation(a) / math.sqrt(len(a)), _deviation(b) / math.sqrt(len(b)))
        if abs(_mean(b) - _mean(a)) > max(3 * noise, 0.03 * _mean(values)):
            warn("drift: %s is %.3g in the first half of the log, and %.3g in the second; fit the part that is like today" % (what, _mean(a), _mean(b)))

def _check_blocking(line, fits):
    """Warn of visits that end just as a later station, which was not waiting, takes a part. Those ends were its doing."""
    step = 0.02 * min([_percentile(fit["times"], 0.5) for fit in fits.values()]) or 1e-9
    takers = {}
    for i, fit in fits.items():
        for (a, _), gap in zip(fit["spans"][line.machines[i]:], fit["gaps"]):
            if gap <= fit["hand-over"] + step:
                takers[a // step] = i
    for i, fit in fits.items():
        met, by_chance = [len([1 for _, b in fit["spans"] if takers.get((b + shift) // step, -1) > i]) for shift in [0, 17.3 * step]]
        if met - by_chance > 0.1 * len(fit["spans"]) + 3 * math.sqrt(by_chance):
            warn("%d visits to %s end just when a later station takes a part, so they seem to include blocked time, which names the wrong bottleneck; end must be when the work was done" % (met, _label(line, i)))

def _compare_halves(line, fits, middle):
    """Predict the second half of the log from the first, at the last station that it names."""
    early = {i: fit["times"][:_before(fit["spans"], middle)] for i, fit in fits.items()}
    last = max(fits)
    later = fits[last]["spans"][len(early[last]):]
    if line.buffers == None or len(later) < 2 or not all([any(times) for times in early.values()]):
        print("To test the fit on the second half of the log, give the line its buffers, and a longer log.")
        return
    trial = _with_times(line, early)
    result, error = catch(simulate, trial, parts=100000)
    if error:
        warn("the fit could not be tested: " + error)
        return
    predicted = result.busy[last] * line.machines[last] / trial.times[last] / (1 - result.resting[last])
    off = predicted / (len(later) / (later[-1][1] - middle)) - 1
    print("Fitted to the first half alone, the line is {:+.0%} off the second half's output.".format(off))
    if abs(off) > 0.05:
        warn("the first half of the log does not predict the second; look for drift, few stops, and what the line lacks, such as pallets or waits for material")

# Numbers

def _before(spans, moment):
    """Return how many of some spans, which are in order, begin before a moment."""
    low, high = 0, len(spans)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if spans[middle][0] < moment else (low, middle)
    return low

def _mean(values):
    return sum(values) / len(values) if values else None

def _deviation(values):
    mean = _mean(values)
    return math.sqrt(sum([(x - mean) * (x - mean) for x in values]) / max(len(values) - 1, 1))

def _percentile(values, share):
    few = values[::1 + len(values) // 20011]
    return sorted(few)[int(share * len(few))]

def _round(x):
    return x if x == None else float("%.3g" % x)
