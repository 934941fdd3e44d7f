"""The names of units, of which an archive has only the abbreviations. A test holds them to those of the runtime."""

from __future__ import annotations

_PREFIXES = {
    "": "", "f": "femto", "p": "pico", "n": "nano", "u": "micro", "m": "milli", "c": "centi", "d": "deci", "da": "deca",
    "h": "hecto", "k": "kilo", "M": "mega", "G": "giga", "T": "tera", "P": "peta",
}
#: A star marks a unit that takes prefixes.
_UNITS = {
    "length": "*m:meter ft:foot mi:mile nmi:nautical_mile",
    "mass": "*g:gram lb:pound",
    "time": "*s:second min:minute hour:hour day:day week:week month:month year:year",
    "angle": "*rad:radian deg:degree arcmin:arcminute arcsec:arcsecond",
    "temperature": "*k:kelvin degC:celsius degF:fahrenheit",
    "frequency": "hz:hertz",
    "velocity": "m_per_s:meters_per_second dm_per_s:decimeters_per_second kph:kilometers_per_hour mph:miles_per_hour "
                "kn:knot ft_per_s:feet_per_second ft_per_min:feet_per_minute",
    "angularVelocity": "*rad_per_s:radians_per_second deg_per_s:degrees_per_second rpm:revolutions_per_minute",
    "acceleration": "m_per_s_sq:meters_per_second_squared",
    "angularAcceleration": "rad_per_s_sq:radians_per_second_squared",
    "density": "*g_per_cm3:grams_per_cubic_centimeter kg_per_m3:kilograms_per_cubic_meter",
    "pressure": "*pa:pascal",
    "area": "*m_sq:square_meter",
    "force": "*nw:newton",
    "torque": "Nm:newton_meter",
}


def describe_unit(abbreviation: str | None) -> dict[str, str] | None:
    for category, units in _UNITS.items():
        for short, name in (unit.split(":") for unit in units.split()):
            for prefix, long in _PREFIXES.items() if short.startswith("*") else [("", "")]:
                if prefix + short.lstrip("*") == abbreviation:
                    return {"name": long + name, "abbreviation": abbreviation, "category": category}
    return None
