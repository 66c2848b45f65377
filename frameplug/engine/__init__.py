"""Everything that talks to OpenSeesPy."""
