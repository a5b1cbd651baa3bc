"""A plan's meaning: frozen models, one for each block, with defaults resolved and every cross-check made."""
