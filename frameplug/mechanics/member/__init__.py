"""One member along its length: stations, span loads and the force method."""
