"""Back-tests, post-assessment tests, strength and allowable tables, and the verdict."""
