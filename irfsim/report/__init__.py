"""Tables, figures and pages made from a stored run."""
