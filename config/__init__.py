"""The example station and the six schemes of ISO 13778."""
