"""From a table of projects to a Problem."""
