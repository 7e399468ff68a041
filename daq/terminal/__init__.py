"""What a person at a terminal sees, with a module for each subject."""
