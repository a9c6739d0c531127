"""Running, block and headway times on an invented signalled line, beside SUMO's.

    python -m venv /tmp/sumo && /tmp/sumo/bin/pip install eclipse-sumo==1.28.0
    .venv/bin/python tests/benchmarks/sumo_line.py --sumo /tmp/sumo/bin

Both get the same track and the same force curves, and neither sees the other's times. SUMO's signals have no
overlap, sighting, setup or release time, and its drivers brake for a red signal at their own braking
distance. That is railcap's cab signalling with those margins at zero, so the margins are not compared.

It fails if the plain line is over 3 % apart. The hilly line is shown too, but the two brake differently:
SUMO's brakes add to resistance and gradient, so downhill it enters a restriction too fast.
"""

import argparse
import subprocess
import sys
import tempfile
from itertools import accumulate, pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2]))
from railcap.railway.model import compile_railway
from railcap.railway.resources import Use
from railcap.railway.running_times import run_times
from railcap_contracts.study import BlockingSettings
from tests.compressor.figures import figure
from tests.rolling_stock import GREEN_TRAIN, equipped
from tests.studies import line, seconds, study, train

MOST_APART_PCT = 3
STEP_S, BLOCK_M, BLOCKS, DWELL_S = 0.1, 2000, 12, 40
HALT = BLOCKS // 2
"""The line runs from station A past halt B, at the end of this many blocks, to station C."""

# Per block: km/h and ‰.
LINES = {
    "plain": [(160, 0)] * BLOCKS,
    "hilly": list(
        zip(
            [120, 160, 160, 60, 160, 160, 160, 160, 160, 100, 160, 160],
            [0, 5, -8, -8, 0, 0, 4, 12, 12, 0, -6, 0],
            strict=True,
        )
    ),
}
COLUMNS = ("mass_t", "power_kw", "max_speed_kmh", "length_m", "acceleration_ms2", "braking_ms2")
FREIGHT_DRAG = {"resistance_n": 20000, "resistance_kg_s": 150, "resistance_kg_m": 28}
VEHICLES = {
    "express": GREEN_TRAIN,
    "local": GREEN_TRAIN | dict(zip(COLUMNS, (150, 1800, 140, 80, 1.0, 0.9), strict=True)),
    "freight": GREEN_TRAIN
    | dict(zip(COLUMNS, (1600, 4200, 100, 650, 0.18, 0.3), strict=True))
    | FREIGHT_DRAG,
}
ORDERS = (["express"], ["local"], ["freight"], ["express", "freight"])


class Railcap:
    def __init__(self, blocks):
        self._vehicles = [vehicle | {"id": name} for name, vehicle in VEHICLES.items()]
        self._alignment = [
            {"from": start, "to": end, "km": at * BLOCK_M / 1000, "speed_kmh": kmh, "gradient_permille": rise}
            for (start, end), part in (("AB", blocks[:HALT]), ("BC", blocks[HALT:]))
            for at, (kmh, rise) in enumerate(part)
        ]

    def running_s(self, name):
        return self._times_s(name)[-1]

    def blocks_s(self, name):
        """With each distant signal at its main signal, a block is held from head in to tail out."""
        railway = compile_railway(self._study(self._rows(name, 0), "fixed"))
        held = railway.occupations
        return (held.end_s - held.begin_s)[railway.resources.use[held.resource] == Use.BLOCK]

    def cycle_s(self, names):
        rows = [row for at, name in enumerate(names) for row in self._rows(name, 1500 * at)]
        return figure(self._study(rows, "cab"), "A C").occupation_s

    def _times_s(self, name):
        return [arrival_s for arrival_s, _ in run_times(self._study([], "cab"), name, "ABC", {"B"})]

    def _rows(self, name, start_s):
        _, halt_s, end_s = self._times_s(name)
        rows = train(name, "A 7:00, B 7:00, C 7:00", vehicle=name)
        for row, times_s in zip(
            rows, ((0, 0), (halt_s, halt_s + DWELL_S), (end_s + DWELL_S,) * 2), strict=True
        ):
            row["arrival"], row["departure"] = (seconds("7:00") + start_s + time_s for time_s in times_s)
        return rows

    def _study(self, rows, signalling):
        links = line("A B C", length_km=HALT * BLOCK_M / 1000, blocks=HALT, signalling=signalling)
        margins = BlockingSettings(setup_s=0, sighting_s=0, release_s=0, overlap_m=0, distant_m=0)
        given = study(links, rows, {"B": {"kind": "halt"}}, blocking=margins)
        return equipped(given, *self._vehicles, alignment=self._alignment)


class Sumo:
    """Edge 0 is the platform at A, and edge n the nth block, with a signal at its start."""

    def __init__(self, blocks, programs, folder):
        self._programs, self._folder, self._alone = programs, folder, {}
        edges = [blocks[0], *blocks]
        heights_m = accumulate((rise * BLOCK_M / 1000 for _, rise in edges), initial=0)
        kinds = ["dead_end", *["rail_signal"] * BLOCKS, "dead_end"]
        self._write(
            "nodes",
            [
                f'<node id="n{at}" x="{at * BLOCK_M}" y="0" z="{height_m}" type="{kind}"/>'
                for at, (height_m, kind) in enumerate(zip(heights_m, kinds, strict=True))
            ],
        )
        self._write(
            "edges",
            [
                f'<edge id="e{at}" from="n{at}" to="n{at + 1}" speed="{kmh / 3.6}" '
                f'length="{BLOCK_M}" allow="rail"/>'
                for at, (kmh, _) in enumerate(edges)
            ],
        )
        self._call("netconvert", "-n nodes.xml -e edges.xml -o net.xml --no-internal-links")

    def running_s(self, name):
        trip, _ = self._run_alone(name)
        return trip["duration"] - trip["stopTime"]

    def blocks_s(self, name):
        return self._run_alone(name)[1]

    def cycle_s(self, names):
        return sum(self._headway_s(*pair) for pair in pairwise([*names, names[0]]))

    def _headway_s(self, first, second):
        """By halving: the least gap at which the second train runs just as it does alone."""
        alone, _ = self._run_alone(second)
        hindered, free = 0, round((self.running_s(first) + 2 * DWELL_S) / STEP_S)
        while free - hindered > 2:
            gap = (hindered + free) // 2
            trip = self._simulate([(first, 0), (second, gap * STEP_S)])[-1]
            lost_s = max(trip["departDelay"], *(trip[key] - alone[key] for key in ("timeLoss", "duration")))
            hindered, free = (gap, free) if lost_s > 0.001 else (hindered, gap)
        return free * STEP_S

    def _run_alone(self, name):
        if name not in self._alone:
            (trip,) = self._simulate([(name, 0)])
            signals = {each.get("id"): each for each in self._read("blocks").iter("railSignal")}
            held_s = []
            for block in range(1, BLOCKS + 1):
                way = next(signals[f"n{block}"].iter("driveWay"))
                held_s.append(float(way.find("exit").get("time")) - float(way.find("entry").get("time")))
            self._alone[name] = trip, np.array(held_s)
        return self._alone[name]

    def _simulate(self, departures):
        route = " ".join(f"e{at}" for at in range(BLOCKS + 1))
        end_m = BLOCK_M - 0.1  # Just short of the signal.
        trains = [
            f'<vehicle id="{at}" type="{name}" depart="{depart_s:.2f}" departSpeed="0" '
            f'departPos="{end_m}" arrivalPos="{end_m}"><route edges="{route}"/>'
            f'<stop edge="e{HALT}" endPos="{end_m}" duration="{DWELL_S}"/>'
            f'<stop edge="e{BLOCKS}" endPos="{end_m}" duration="0"/></vehicle>'
            for at, (name, depart_s) in enumerate(departures)
        ]
        self._write("routes", [*(self._type(*each) for each in VEHICLES.items()), *trains])
        self._call(
            "sumo",
            f"-n net.xml -r routes.xml --step-length {STEP_S} --time-to-teleport -1 --no-step-log "
            "--tripinfo-output trips.xml --railsignal-vehicle-output blocks.xml",
        )
        trips = sorted(self._read("trips").iter("tripinfo"), key=lambda trip: trip.get("id"))
        keys = ("duration", "stopTime", "timeLoss", "departDelay")
        return [{key: float(trip.get(key)) for key in keys} for trip in trips]

    @staticmethod
    def _type(name, vehicle):
        """SUMO's custom train has min(maxPower / v, maxTraction) less its resistance, in kW and kN."""
        factor = 1 + vehicle["rotating_pct"] / 100
        attributes = {
            "mass": vehicle["mass_t"] * 1000,
            "massFactor": factor,
            "maxPower": vehicle["power_kw"],
            "maxTraction": vehicle["mass_t"] * factor * vehicle["acceleration_ms2"],
            "resCoef_constant": vehicle["resistance_n"] / 1000,
            "resCoef_linear": vehicle["resistance_kg_s"] / 1000,
            "resCoef_quadratic": vehicle["resistance_kg_m"] / 1000,
            "maxSpeed": vehicle["max_speed_kmh"] / 3.6,
            "length": vehicle["length_m"],
            "decel": vehicle["braking_ms2"],
            "speedDev": 0,
        }
        listed = " ".join(f'{key}="{value}"' for key, value in attributes.items())
        return f'<vType id="{name}" vClass="rail" carFollowModel="Rail" trainType="custom" {listed}/>'

    def _write(self, name, elements):
        (self._folder / f"{name}.xml").write_text("\n".join([f"<{name}>", *elements, f"</{name}>"]))

    def _read(self, name):
        return ElementTree.parse(self._folder / f"{name}.xml")

    def _call(self, program, options):
        command = [
            self._programs / program,
            *options.split(),
            "--precision",
            "4",
            "--xml-validation",
            "never",
        ]
        subprocess.run(command, cwd=self._folder, stdout=subprocess.DEVNULL, check=True, timeout=120)


def comparisons(ours, theirs):
    for name in VEHICLES:
        yield f"running time, {name}", ours.running_s(name), theirs.running_s(name)
    for name in VEHICLES:
        our_s, their_s = ours.blocks_s(name), theirs.blocks_s(name)
        worst = np.abs(our_s / their_s - 1).argmax()
        yield f"worst block ({worst + 1}), {name}", our_s[worst], their_s[worst]
    for names in ORDERS:
        yield f"occupation, {' + '.join(names)}", ours.cycle_s(names), theirs.cycle_s(names)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sumo", type=Path, required=True, metavar="DIR", help="holds sumo and netconvert")
    programs, worst_pct = parser.parse_args().sumo.resolve(), dict.fromkeys(LINES, 0)
    print(f"{'':40}{'railcap':>10}{'SUMO':>10}{'apart':>9}")
    for title, blocks in LINES.items():
        with tempfile.TemporaryDirectory() as folder:
            for what, our_s, their_s in comparisons(Railcap(blocks), Sumo(blocks, programs, Path(folder))):
                apart_pct = 100 * (our_s / their_s - 1)
                worst_pct[title] = max(worst_pct[title], abs(apart_pct))
                print(f"{title:7}{what:33}{our_s:8.1f} s{their_s:8.1f} s{apart_pct:+7.1f} %", flush=True)
        print(f"The {title} line is at most {worst_pct[title]:.2f} % apart.")
    sys.exit(int(worst_pct["plain"] > MOST_APART_PCT))


if __name__ == "__main__":
    main()
