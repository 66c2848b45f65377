"""The largest inputs that are accepted. Each is well above real use; past it, we refuse at once."""

FILE_BYTES = 100_000_000
TABLE_ROWS = 500_000
TABLE_COLUMNS = 200
WORKBOOK_BYTES = 1_000_000_000
"""Once unzipped."""
MEMBERS = 200_000
BARS = 500
CORNERS = 200
COMBINATIONS = 1_000
WALL_ELEMENTS = 200_000
SLAB_ELEMENTS = 100_000
SLAB_CORNERS = 2_000
VEHICLE_POSITIONS = 5_000
"""Along one lane."""
STATION_POSITIONS = 500_000_000
"""Stations times the vehicle positions of all lanes: what each solve of a moving load searches."""
SWEEP_RUNS = 100_000
RESULT_BYTES = 8_000_000_000
