"""The float32 definition of the model, which the engine's kernels must match."""
