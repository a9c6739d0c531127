"""The railway lines of the suburban network in 2008, each listed outwards from where it branches off.

The distances between section ends are those of Landex's appendix 4.1. The stations between them, and all
coordinates, are from general knowledge and approximate. Speeds are invented.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    name: str
    km: float
    lat: float
    lon: float


@dataclass(frozen=True)
class Line:
    name: str
    start: str
    start_km: float
    speed_kmh: int
    places: tuple[Place, ...]


CENTRE = Place("København H", 0.0, 55.673, 12.565)
KOGE_BAY_DYBBOLSBRO = Place("Dybbølsbro (Køge Bay line)", 0.9, 55.6645, 12.560)
"""Northbound trains from Køge have their own track and platform until København H."""

CENTRAL_NORTH = Line(
    "Central line",
    "København H",
    0.0,
    90,
    (
        Place("Vesterport", 0.6, 55.676, 12.562),
        Place("Nørreport", 1.6, 55.683, 12.572),
        Place("Østerport", 3.1, 55.693, 12.587),
        Place("Nordhavn", 4.5, 55.705, 12.591),
        Place("Svanemøllen", 5.8, 55.716, 12.579),
        Place("Hellerup", 7.8, 55.731, 12.567),
    ),
)
CENTRAL_SOUTH = Line(
    "Central line",
    "København H",
    0.0,
    90,
    (
        Place("Dybbølsbro", 0.9, 55.665, 12.559),
        Place("Skelbæk", 1.3, 55.663, 12.554),
        Place("Enghave", 2.1, 55.663, 12.542),
        Place("Valby", 3.9, 55.664, 12.514),
    ),
)
KOGE = Line(
    "Køge Bay line",
    "Skelbæk",
    1.3,
    120,
    (
        Place("Sydhavn", 3.0, 55.655, 12.537),
        Place("Sjælør", 3.9, 55.652, 12.526),
        Place("Ny Ellebjerg", 4.7, 55.652, 12.515),
        Place("Åmarken", 6.4, 55.640, 12.500),
        Place("Friheden", 8.0, 55.629, 12.482),
        Place("Avedøre", 10.0, 55.625, 12.454),
        Place("Brøndby Strand", 12.3, 55.621, 12.421),
        Place("Vallensbæk", 14.4, 55.624, 12.388),
        Place("Ishøj", 16.6, 55.613, 12.358),
        Place("Hundige", 18.7, 55.598, 12.333),
        Place("Greve", 21.8, 55.581, 12.293),
        Place("Karlslunde", 24.6, 55.566, 12.259),
        Place("Solrød Strand", 29.2, 55.533, 12.218),
        Place("Jersie", 30.7, 55.521, 12.209),
        Place("Ølby", 36.3, 55.480, 12.176),
        Place("Køge", 39.0, 55.458, 12.187),
    ),
)
HOJE_TAASTRUP = Line(
    "Høje Taastrup line",
    "Valby",
    3.9,
    120,
    (
        Place("Danshøj", 5.3, 55.664, 12.494),
        Place("Hvidovre", 6.5, 55.664, 12.475),
        Place("Rødovre", 7.6, 55.665, 12.459),
        Place("Brøndbyøster", 8.8, 55.665, 12.441),
        Place("Glostrup", 11.6, 55.663, 12.398),
        Place("Albertslund", 14.5, 55.658, 12.353),
        Place("Taastrup", 17.8, 55.652, 12.302),
        Place("Høje Taastrup", 19.5, 55.649, 12.277),
    ),
)
FREDERIKSSUND = Line(
    "Frederikssund line",
    "Valby",
    3.9,
    120,
    (
        Place("Langgade", 4.7, 55.667, 12.504),
        Place("Peter Bangs Vej", 6.0, 55.678, 12.504),
        Place("Flintholm", 7.0, 55.686, 12.499),
        Place("Vanløse", 7.6, 55.687, 12.491),
        Place("Jyllingevej", 8.6, 55.691, 12.478),
        Place("Islev", 9.7, 55.699, 12.469),
        Place("Husum", 11.0, 55.710, 12.464),
        Place("Herlev", 12.7, 55.719, 12.444),
        Place("Skovlunde", 15.3, 55.723, 12.403),
        Place("Malmparken", 16.4, 55.725, 12.386),
        Place("Ballerup", 17.9, 55.730, 12.364),
        Place("Måløv", 21.5, 55.747, 12.318),
        Place("Kildedal", 23.7, 55.752, 12.286),
        Place("Veksø", 26.9, 55.750, 12.239),
        Place("Stenløse", 30.6, 55.767, 12.190),
        Place("Gl. Toftegård", 32.2, 55.779, 12.185),
        Place("Ølstykke", 34.8, 55.796, 12.159),
        Place("Frederikssund", 41.8, 55.836, 12.075),
    ),
)
HILLEROD = Line(
    "Hillerød line",
    "Hellerup",
    7.8,
    120,
    (
        Place("Bernstorffsvej", 9.3, 55.743, 12.558),
        Place("Gentofte", 10.9, 55.753, 12.542),
        Place("Jægersborg", 12.6, 55.762, 12.521),
        Place("Lyngby", 13.9, 55.768, 12.504),
        Place("Sorgenfri", 15.9, 55.781, 12.484),
        Place("Virum", 17.7, 55.796, 12.473),
        Place("Holte", 19.0, 55.807, 12.468),
        Place("Birkerød", 23.8, 55.840, 12.424),
        Place("Allerød", 29.3, 55.871, 12.357),
        Place("Hillerød", 36.5, 55.927, 12.311),
    ),
)
FARUM = Line(
    "Farum line",
    "Svanemøllen",
    5.8,
    100,
    (
        Place("Ryparken", 7.3, 55.716, 12.559),
        Place("Emdrup", 8.8, 55.721, 12.540),
        Place("Dyssegård", 10.2, 55.732, 12.535),
        Place("Vangede", 11.3, 55.739, 12.524),
        Place("Kildebakke", 12.5, 55.745, 12.508),
        Place("Buddinge", 13.5, 55.747, 12.494),
        Place("Stengården", 15.3, 55.757, 12.473),
        Place("Bagsværd", 16.7, 55.762, 12.454),
        Place("Skovbrynet", 18.1, 55.765, 12.434),
        Place("Hareskov", 19.8, 55.765, 12.408),
        Place("Værløse", 23.2, 55.782, 12.373),
        Place("Farum", 27.3, 55.812, 12.374),
    ),
)
KLAMPENBORG = Line(
    "Klampenborg line",
    "Hellerup",
    7.8,
    100,
    (
        Place("Charlottenlund", 10.3, 55.752, 12.572),
        Place("Ordrup", 11.7, 55.763, 12.583),
        Place("Klampenborg", 13.3, 55.777, 12.588),
    ),
)
CROSS = Line(
    "Cross line",
    "Hellerup",
    0.0,
    80,
    (
        Place("Ryparken (cross line)", 1.9, 55.7155, 12.5595),
        Place("Bispebjerg", 3.4, 55.706, 12.542),
        Place("Nørrebro", 4.1, 55.701, 12.538),
        Place("Fuglebakken", 5.1, 55.695, 12.527),
        Place("Grøndal", 6.0, 55.690, 12.515),
        Place("Flintholm (cross line)", 7.1, 55.6855, 12.4995),
        Place("KB Hallen", 8.2, 55.678, 12.492),
        Place("Ålholm", 8.9, 55.672, 12.493),
        Place("Danshøj (cross line)", 9.8, 55.6645, 12.4935),
        Place("Vigerslev Allé", 10.5, 55.659, 12.499),
        Place("Ny Ellebjerg (cross line)", 11.7, 55.6525, 12.5145),
    ),
)
LINES = (
    CENTRAL_NORTH,
    CENTRAL_SOUTH,
    KOGE,
    HOJE_TAASTRUP,
    FREDERIKSSUND,
    HILLEROD,
    FARUM,
    KLAMPENBORG,
    CROSS,
)
