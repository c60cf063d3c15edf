"""Tables in, tables out: checks a DataFrame at the door, calls stats, and names the results."""
