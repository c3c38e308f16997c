"""Ways to choose an envelope: search a family, sweep it, or build from steps or tangents."""
