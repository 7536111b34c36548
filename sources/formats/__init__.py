"""Each source's records, turned into authorities. Services and dumps share them."""
