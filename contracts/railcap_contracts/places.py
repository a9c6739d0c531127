"""Distances between points on the earth."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0


def distance_km(
    lat_a: ArrayLike, lon_a: ArrayLike, lat_b: ArrayLike, lon_b: ArrayLike
) -> NDArray[np.float64]:
    """Along the great circle, by the haversine formula. NaN where a place is unknown."""
    north_a, north_b, east = np.radians(lat_a), np.radians(lat_b), np.radians(np.subtract(lon_b, lon_a))
    haversine = (
        np.sin((north_b - north_a) / 2) ** 2 + np.cos(north_a) * np.cos(north_b) * np.sin(east / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))), np.float64)
