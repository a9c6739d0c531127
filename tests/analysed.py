"""One small study on which every analysis has an answer that can be worked out by hand."""

from tests.platforms import write_line


def write_two_way_line(folder, trains=10, names=("Aby", "Bro", "Cel")):
    """The double track of `write_line`, with as many trains back, routes at B and a vehicle.

    The trains back reach B three minutes after those from A. Every move there holds one switch for 60 s.
    The vehicle needs 20 s to reach its 20 m/s and 20 s to stop: 20 s more than a run at that speed.
    """
    write_line(folder, trains, names)
    with (folder / "timetable.csv").open("a") as timetable:
        for train in range(trains):
            for point, minute in zip("CBA", range(423 + 6 * train, 9999, 5), strict=False):
                time = f"{minute // 60}:{minute % 60:02}"
                timetable.write(f"R{train},{point},{time},{time}\n")
    (folder / "routes.csv").write_text(
        "point,route,from,to,elements,occupation_s\nB,out,A,C,w,60\nB,back,C,A,w,60\n"
    )
    (folder / "vehicles.csv").write_text(
        "id,mass_t,power_kw,max_speed_kmh,acceleration_ms2,braking_ms2,resistance_n,resistance_kg_s,"
        "resistance_kg_m\nrailcar,10,10000,72,1,1,0,0,0\n"
    )
    return folder


SLOWER = 'name = "Slower"\n[[change_line]]\nfrom = "A"\nto = "C"\nheadway_s = 240\nheadway_back_s = 180\n'
"""Ten trains from A then need 40 minutes of the hour."""
