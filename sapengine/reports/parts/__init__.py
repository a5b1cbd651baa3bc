"""What more than one document says about a plan. Each part takes a `Style`, which holds its wording."""
