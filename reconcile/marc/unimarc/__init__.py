"""Maps UNIMARC straight to BIBFRAME, in the shapes that LC's converter gives MARC 21."""
