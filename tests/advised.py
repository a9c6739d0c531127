"""Small invented studies whose advice can be worked out by hand, and the thesis's case 4."""

CHANGE = {
    "points": "id,name,tracks\nA,Aby,4\nB,<b>Bro,4\nC,Cel,4\nD,Dal,4",
    "links": "from,to,length_km\nA,B,10\nC,B,10\nB,D,10",
    "timetable": """train,point,arrival,departure
F,A,,7:00\nF,B,7:10,
T1,C,,7:00\nT1,B,7:10,7:12\nT1,D,7:22,
T2,C,,7:30\nT2,B,7:40,7:42\nT2,D,7:52,""",
    "demand": "origin,destination,from,until,passengers\nA,D,7:00,7:00,20\nC,D,7:00,7:00,110",
}
"""20 change from F to T1 with a minute to spare, and 110 sit in T1. T2 follows after 30 min."""

SHUTTLE = {
    "points": "id\nA\nB",
    "links": "from,to,length_km\nA,B,30",
    "timetable": "train,point,arrival,departure\nT,A,,7:00\nT,B,7:20,",
    "demand": "origin,destination,from,until,passengers\nA,B,7:00,7:00,100",
    "disturbances": "kind,share_pct,distribution\nentry,100,fixed(120)",
}
"""100 ride for 20 min on a train that starts 2 min late every day."""

_CASE_4_DEMAND = """A B 7:00 10, A C 7:00 5, A D 7:00 5, A E 7:00 200, B E 7:07 16, B E 7:45 4, B C 7:15 5,
B C 7:45 5, B D 7:15 5, B D 7:45 5, C D 7:30 5, C D 8:00 5, C E 7:30 10, C E 8:00 10,
D E 7:45 10, D E 8:15 10"""

CASE_4 = {
    "points": "id,kind,tracks\nA,station,6\nB,station,6\nC,halt,\nD,halt,\nE,station,6",
    "links": "from,to,length_km,headway_s\nA,B,12,300\nB,C,17,300\nC,D,17,300\nD,E,17,300",
    "timetable": """train,point,arrival,departure
IC,A,,7:00\nIC,B,7:07,7:07\nIC,E,7:37,
L1,B,,7:15\nL1,C,7:30,7:30\nL1,D,7:45,7:45\nL1,E,8:00,
L2,B,,7:45\nL2,C,8:00,8:00\nL2,D,8:15,8:15\nL2,E,8:30,""",
    "demand": "origin,destination,from,until,passengers\n"
    + "\n".join("{0},{1},{2},{2},{3}".format(*row.split()) for row in _CASE_4_DEMAND.split(",")),
}
"""Landex 10.4: an intercity train, and two local trains that start further on."""


def write_study(folder, tables, **changed):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (tables | changed).items():
        (folder / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    return folder
