"""Units that a header may state, as in "radius (m)"."""


def _sizes(spellings: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in spellings.items() for word in words.split()}


# In km, hours, km/h and degrees. Spelled in lower case, with letters only.
UNITS = {
    "length": _sizes(
        {
            "km kms kilometre kilometres kilometer kilometers": 1,
            "m metre metres meter meters": 0.001,
            "mi mile miles": 1.609344,
            "ft feet": 0.0003048,
        }
    ),
    "time": _sizes(
        {
            "h hr hrs hour hours": 1,
            "min mins minute minutes": 1 / 60,
            "s sec secs second seconds": 1 / 3600,
            "d day days": 24,
        }
    ),
    "speed": _sizes(
        {
            "kmh kph kmph kmhr kmperh kmperhour": 1,
            "ms mps mpers": 3.6,
            "mph mih": 1.609344,
            "mmin mpermin": 0.06,
            "kmmin kmpermin": 60,
        }
    ),
    "angle": _sizes({"deg degrees dd wgs84": 1}),
}
GEOGRAPHIC_UNITS = {"length": "km", "time": "h", "speed": "km/h"}
