"""From bytes to text, and from text to rows of fields. ``layout`` decides what those mean."""
