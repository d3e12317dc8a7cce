"""What each kind of job is told. A path among the settings that another job writes becomes an input."""
