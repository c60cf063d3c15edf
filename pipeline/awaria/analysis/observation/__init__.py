"""What was in service and being logged, and when. Every later step reads the tables made here."""
