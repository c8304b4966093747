"""The steps that follow a detector, and running all steps of a cover again."""
