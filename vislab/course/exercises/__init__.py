"""What `check` knows about each exercise, one module for each chapter. Reading it spoils the exercises."""
