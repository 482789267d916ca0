"""What users store: plan files and project files."""
