"""The service that collects what drivers and trucks send."""
