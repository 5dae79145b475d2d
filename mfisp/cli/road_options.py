"""The options that put an instance on real roads. Each is another way to write a setting."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from typer import Option

_OPTIONS = {
    "map": ("FILE.osm.pbf", "Take addresses and roads from this extract of OpenStreetMap."),
    "osrm": ("URL", "Take the roads from your own OSRM server."),
    "geocoder": ("URL", "Ask your own Nominatim or Photon for addresses that the map lacks."),
    "postcodes": ("FILE", "A table of postcode, lat and lon, for addresses that are not found."),
    "truck_weight": ("TONNES", "Keep off roads that so heavy a truck may not use."),
    "truck_height": ("METRES", "Likewise for its height."),
    "truck_width": ("METRES", "Likewise for its width."),
    "truck_length": ("METRES", "Likewise for its length."),
    "drive_time_factor": ("FACTOR", "Driving takes so many times as long as OSRM says."),
}


def with_road_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives them to a command that has `settings`."""

    @wraps(command)
    def with_them(**arguments: Any) -> None:
        given = [f"{name}={value}" for name in _OPTIONS if (value := arguments.pop(name)) is not None]
        command(**arguments | {"settings": [*(arguments["settings"] or ()), *given]})

    signature = inspect.signature(command)
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                str | None, Option(f"--{name.replace('_', '-')}", metavar=value, help=words)
            ],
        )
        for name, (value, words) in _OPTIONS.items()
    ]
    vars(with_them)["__signature__"] = signature.replace(parameters=[*signature.parameters.values(), *added])
    return with_them
