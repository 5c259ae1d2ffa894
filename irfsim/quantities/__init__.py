"""From responses to what is reported, with the scores that follow."""
