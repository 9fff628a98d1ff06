"""The hunt: explore all checks cheaply, then confirm the suspects on fresh seeds."""
