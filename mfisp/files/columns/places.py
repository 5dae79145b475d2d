"""The columns that say where a site is, which several tables have."""

from mfisp.files.columns.column import Column, Kind

COORDINATES = ("x", "y", "lat", "lon")
_ON_A_PLANE = (-20_000, 20_000)


def numbered(*nouns: str) -> str:
    """The headings of an id: order no, order number and so on."""
    return ", ".join(f"{noun} {word}" for noun in nouns for word in ("id", "no", "nr", "number", "code"))


def place_columns(latitudes: tuple[float, ...], longitudes: tuple[float, ...]) -> tuple[Column, ...]:
    """The arguments are the template's examples."""
    return (
        Column(
            "x",
            Kind.AMOUNT,
            "With y, its place on a plane. Or use lat and lon.",
            "km",
            {2: "x coordinate, x coord, 横坐标, x坐标"},
            plausible=_ON_A_PLANE,
        ),
        Column(
            "y",
            Kind.AMOUNT,
            "See x.",
            "km",
            {2: "y coordinate, y coord, 纵坐标, y坐标"},
            plausible=_ON_A_PLANE,
        ),
        Column(
            "lat",
            Kind.AMOUNT,
            "With lon, its place on the globe. Not needed with distances.",
            "degrees",
            {1: "latitude", 2: "geo lat, gps lat, ship to lat, ship to latitude, 纬度"},
            example=latitudes,
        ),
        Column(
            "lon",
            Kind.AMOUNT,
            "See lat.",
            "degrees",
            {1: "longitude, lng, long", 2: "geo lon, gps lon, ship to lon, ship to longitude, 经度"},
            example=longitudes,
        ),
        Column(
            "lat_lon",
            Kind.PAIR,
            "lat and lon in one cell, such as 53.96, -1.09.",
            headings={
                3: "lat lng, lat long, latitude longitude, coordinates, "
                "coords, gps, gps coordinates, geolocation"
            },
            version=3,
            parts=("lat", "lon"),
        ),
        Column(
            "lon_lat",
            Kind.PAIR,
            "The same, with lon first.",
            headings={3: "lng lat, long lat, longitude latitude, wkt, 经纬度"},
            version=3,
            parts=("lon", "lat"),
        ),
        Column("x_y", Kind.PAIR, "x and y in one cell, in km.", version=3, parts=("x", "y")),
    )
