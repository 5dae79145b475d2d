import json, os
def T(name, default):
    return json.loads(os.environ.get("TUNE", "{}")).get(name, default)
