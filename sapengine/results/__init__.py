"""What the commands return: frozen models, whose JSON is a lasting promise."""
