"""Rolling stock: the force that a train has at each speed (Sipilä 6.4)."""

import math
from dataclasses import dataclass, field

from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.study import BlockingSettings, Study

GRAVITY_MS2 = 9.81
KMH_PER_MS = 3.6
DEFAULT_CANT_DEFICIENCY_MM = 100


@dataclass(frozen=True)
class Vehicle:
    """A whole train. The fields are the columns of the vehicles table."""

    id: str
    mass_t: float
    power_kw: float
    max_speed_kmh: float
    length_m: float
    rotating_pct: float
    acceleration_ms2: float
    braking_ms2: float
    resistance_n: float
    resistance_kg_s: float
    resistance_kg_m: float
    cant_deficiency_mm: float
    assumed: tuple[str, ...] = field(default=(), compare=False)
    """The columns that the study left empty."""

    def traction_ms2(self, speed_ms: float) -> float:
        """Formulas 7 and 8, per unit of mass: the starting force, until the power no longer gives it."""
        power_w_kg = self.power_kw / (self.mass_t * (1 + self.rotating_pct / 100))
        return power_w_kg / max(speed_ms, power_w_kg / self.acceleration_ms2)

    def surplus_ms2(self, speed_ms: float, gradient_permille: float) -> float:
        """Formulas 9 and 10: the acceleration at full force."""
        drag_n = self.resistance_n + (self.resistance_kg_s + self.resistance_kg_m * speed_ms) * speed_ms
        held_n = drag_n + self.mass_t * GRAVITY_MS2 * gradient_permille
        return self.traction_ms2(speed_ms) - held_n / (self.mass_t * (1000 + 10 * self.rotating_pct))


def compile_vehicles(study: Study) -> dict[str, Vehicle]:
    vehicles = {}
    for row in study.vehicles.to_dict("records"):
        given = {str(name): value for name, value in row.items() if name != "id" and not math.isnan(value)}
        defaults = _defaults(given, study.settings.blocking)
        assumed = tuple(name for name in defaults if name not in given)
        vehicles[row["id"]] = Vehicle(id=row["id"], assumed=assumed, **defaults | given)
    return vehicles


def find_vehicle(study: Study, vehicle_id: str) -> Vehicle:
    vehicles = compile_vehicles(study)
    if vehicle_id not in vehicles:
        hint = did_you_mean(vehicle_id, vehicles) if vehicles else "; the study has no vehicles"
        raise InputError(f"{study.file_of('vehicles')} has no vehicle {vehicle_id!r}{hint}")
    return vehicles[vehicle_id]


def vehicle_assumption(vehicle: Vehicle) -> Assumption | None:
    """The values that the study leaves to the defaults, if any."""
    if not vehicle.assumed:
        return None
    values = ", ".join(f"{column} = {round(getattr(vehicle, column), 2):g}" for column in vehicle.assumed)
    return Assumption(
        table="vehicles", column=vehicle.assumed[0], count=1, text=f"Vehicle {vehicle.id} has {values}"
    )


def _defaults(given: dict[str, float], settings: BlockingSettings) -> dict[str, float]:
    """Rotating mass and resistance are those of Sipilä's train of 360 t and 155 m, in proportion."""
    length_m = given.get("length_m", settings.train_length_m)
    return {
        "length_m": length_m,
        "rotating_pct": 5.6,
        "acceleration_ms2": settings.acceleration_ms2,
        "braking_ms2": settings.braking_ms2,
        "resistance_n": 2400 * given["mass_t"] / 360,
        "resistance_kg_s": 60 * given["mass_t"] / 360,
        "resistance_kg_m": 6.5 * length_m / 155,
        "cant_deficiency_mm": DEFAULT_CANT_DEFICIENCY_MM,
    }
