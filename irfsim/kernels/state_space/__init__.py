"""State-space systems: responses, the Kalman filter and factor panels."""
