"""Reads the published Moonshine weights and writes the model that the engine loads."""
