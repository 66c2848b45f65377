"""What an analysis reports, as frozen dataclasses in SI units. Each field's type names its unit."""
