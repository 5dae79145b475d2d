import json, os
from functools import cache
parse = cache(json.loads)
def T(name, default):
    return parse(os.environ.get("TUNE", "{}")).get(name, default)
