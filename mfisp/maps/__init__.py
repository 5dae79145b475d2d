"""Real addresses and real roads, from OpenStreetMap and OSRM."""
