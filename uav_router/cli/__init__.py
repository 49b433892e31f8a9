"""The uav-router command."""
