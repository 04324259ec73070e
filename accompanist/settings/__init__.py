"""What the user has asked for, from flags and YAML files, and what that means for a score."""
