"""Planning a study and running its tasks in workers."""
